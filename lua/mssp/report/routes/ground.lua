--- What lies under the routes on a map: a grid's cells, or roads.
local scenes = require "mssp.report.draw.scene"
local style = require "mssp.report.draw.style"

local ground = {}

--- Smaller cells are merged into blocks, and only larger ones get gaps between them.
local SMALLEST_CELL, SMALLEST_WITH_GAP = 1.5, 5
--- With more junctions in view, their delays would hide the roads.
local MOST_MARKED, LARGEST_DISC = 60, 6.5
local DISC = { fill = "#d5dae1" }

local function longest_delay(delays)
    local longest = 0
    for _, delay in pairs(delays) do
        longest = math.max(longest, delay)
    end
    return longest
end

--- Squares of `side` by `side` cells, each with its cells' mean delay.
local function blocks_of(geography, view, delays, side)
    local blocks, by_key = {}, {}
    for _, place in ipairs(geography.places) do
        local column, row = (place.x - view.low[1]) // side, (place.y - view.low[2]) // side
        local key = column .. " " .. row
        if not by_key[key] then
            by_key[key] = { x = view.low[1] + column * side, y = view.low[2] + row * side, sum = 0,
                count = 0 }
            blocks[#blocks + 1] = by_key[key]
        end
        by_key[key].sum, by_key[key].count = by_key[key].sum + delays[place], by_key[key].count + 1
    end
    return blocks
end

local function shades_symbol(scene, x, y)
    for i = 1, 3 do
        scene:path(scenes.rectangle(x - 12.5 + 5 * i, y - 3, 5, 6),
            { fill = style.DELAYS[2 * i - 1] })
    end
end

--- How many shades mean a delay. If all delays are alike, the darkest would only hide the routes.
local function shade_count(delays)
    local is_seen, count = { [0] = true }, 1
    for _, delay in pairs(delays) do
        count, is_seen[delay] = count + (is_seen[delay] and 0 or 1), true
    end
    return count > 2 and #style.DELAYS - 1 or 2
end

local function draw_cells(scene, geography, view, delays, is_timed)
    local side, longest = math.ceil(SMALLEST_CELL / view.unit), longest_delay(delays)
    local gap = view.unit >= SMALLEST_WITH_GAP and 0.07 * view.unit or 0
    local size, shades, count = side * view.unit - gap, {}, shade_count(delays)
    for _, block in ipairs(blocks_of(geography, view, delays, side)) do
        local share = longest > 0 and block.sum / block.count / longest or 0
        local shade = 1 + math.max(math.ceil(share * count - 1e-6), 0)
        local corner = view:point(block.x - 0.5, block.y + side - 0.5)
        shades[shade] =
            scenes.rectangle(corner[1] + gap / 2, corner[2] + gap / 2, size, size, shades[shade])
    end
    for shade, colour in ipairs(style.DELAYS) do
        scene:path(shades[shade] or {}, { fill = colour })
    end
    return longest > 0 and { symbol = shades_symbol,
        name = is_timed and "Darker: longer delay" or "Darker: likelier delay" } or nil
end

local function disc_symbol(scene, x, y)
    scene:path(scenes.circle(x, y, 4), DISC)
end

--- A disc's area is in proportion to the delay.
local function draw_delays(scene, geography, view, delays, is_timed)
    local longest = longest_delay(delays)
    if longest == 0 or #geography.places > MOST_MARKED then
        return nil
    end
    for _, place in ipairs(geography.places) do
        local centre = view:point(place.x, place.y)
        scene:path(delays[place] > 0 and scenes.circle(centre[1], centre[2],
            LARGEST_DISC * math.sqrt(delays[place] / longest)) or {}, DISC)
    end
    return { symbol = disc_symbol,
        name = is_timed and "Possible delay, by length" or "Possible delay, by chance" }
end

local function draw_roads(scene, geography, view)
    local steps = {}
    for _, link in ipairs(geography.links) do
        scenes.polyline(view:segment(link[1], link[2]) or {}, steps)
    end
    scene:path(steps, { colour = style.ROAD, width = #steps < 400 and 0.8 or 0.4 })
end

--- Returns what the legend should say of it, if anything.
---@param scene mssp.Scene
---@param geography mssp.Geography
---@param view mssp.View
---@param delays table<mssp.Place, number>
---@param is_timed boolean
---@return mssp.LegendEntry?
function ground.draw(scene, geography, view, delays, is_timed)
    if geography.is_grid then
        return draw_cells(scene, geography, view, delays, is_timed)
    end
    local entry = draw_delays(scene, geography, view, delays, is_timed)
    draw_roads(scene, geography, view)
    return entry
end

return ground

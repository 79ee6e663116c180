--- Routes on a map.
local ground = require "mssp.report.routes.ground"
local hazards = require "mssp.report.routes.hazards"
local losses = require "mssp.report.routes.losses"
local places = require "mssp.report.routes.places"
local scenes = require "mssp.report.draw.scene"
local strand = require "mssp.report.draw.strand"
local style = require "mssp.report.draw.style"
local views = require "mssp.report.routes.view"

local map = {}

local APART, MARKER_SPACING, END_RADIUS, CROSS = 2.4, 55, 3.4, 2.5

local function start_symbol(scene, x, y, radius)
    scene:path(scenes.circle(x, y, radius or END_RADIUS),
        { fill = style.INK, colour = style.PAPER, width = 0.6 })
end

local function target_symbol(scene, x, y, radius)
    radius = radius or END_RADIUS
    scene:path(scenes.circle(x, y, radius), { fill = style.PAPER, colour = style.INK, width = 1 })
    scene:path(scenes.circle(x, y, radius / 2.5), { fill = style.INK })
end

--- A route's places, in the model's coordinates.
local function way_of(geography, model, route)
    local way = { { places.position(geography, model, route.start) } }
    for i, leg in ipairs(route.legs) do
        way[i + 1] = { places.position(geography, model, leg.successor) }
    end
    return way
end

local function draw_lines(scene, routes, ways, apart)
    local lines = {}
    for i, route in ipairs(routes) do
        lines[i] = strand.beside(ways[i], ((#routes + 1) / 2 - i) * apart)
        scene:line(lines[i], route.line)
    end
    for i, route in ipairs(routes) do
        for _, point in ipairs(strand.spaced(lines[i], MARKER_SPACING, i / (#routes + 1))) do
            scene:marker(point[1], point[2], route.line)
        end
    end
end

--- Returns whether a target is marked.
local function draw_ends(scene, instance, routes, ways, radius)
    local drawn, has_target = {}, false
    local function mark(symbol, point)
        local key = ("%s %s %s"):format(symbol, point[1], point[2])
        if not drawn[key] then
            drawn[key] = true
            symbol(scene, point[1], point[2], radius)
        end
    end
    for i, route in ipairs(routes) do
        local last = route.legs[#route.legs]
        mark(start_symbol, ways[i][1])
        if instance:is_target(route.agent, last and last.successor or route.start) then
            mark(target_symbol, ways[i][#ways[i]])
            has_target = true
        end
    end
    return has_target
end

local function cross_symbol(scene, x, y, arm)
    arm = arm or CROSS
    scene:path(scenes.polyline({ { x - arm, y - arm }, { x + arm, y + arm } },
        scenes.polyline { { x - arm, y + arm }, { x + arm, y - arm } }),
        { colour = style.INK, width = arm / 3 })
end

--- Crosses out the places that have a state to avoid, and returns the legend's entry for that.
local function draw_avoided(scene, instance, geography, view)
    local model <close> = instance:model()
    local arm = geography.is_grid and math.max(math.min(CROSS, view.unit / 3), 1) or CROSS
    local drawn = {}
    for _, state in ipairs(instance:question().avoid) do
        local place = {}
        place.x, place.y = places.position(geography, model, state)
        local point = (view:segment(place, place) or {})[1]
        local key = point and point[1] // (2 * arm) .. " " .. point[2] // (2 * arm)
        if key and not drawn[key] then
            drawn[key] = true
            cross_symbol(scene, point[1], point[2], arm)
        end
    end
    return next(drawn) and { name = "State to avoid", symbol = cross_symbol }
end

local function draw_ranges(scene, geography, view)
    local low = view:point(view.low[1], view.low[2])
    local high = view:point(view.high[1], view.high[2])
    local font = { size = style.SMALL_SIZE, colour = style.FAINT_INK, anchor = 0.5 }
    local function label(range, index, room)
        local whole = ("%s from %.0f to %.0f"):format(range.name, view.low[index], view.high[index])
        return scenes.text_width(whole, font) <= room and whole
            or scenes.shorten(range.name, room, font)
    end
    scene:text((low[1] + high[1]) / 2, low[2] + view.margin + 8,
        label(geography.across, 1, scene.width / 2), font)
    scene:text(low[1] - view.margin - 4, (low[2] + high[2]) / 2,
        label(geography.up, 2, low[2] - high[2] + 2 * view.margin + 6),
        { size = font.size, colour = font.colour, anchor = 0.5, upwards = true })
end

--- Adds the map to the scene.
---@param scene mssp.Scene
---@param instance mssp.Instance
---@param routes mssp.DrawnRoute[]
---@param geography mssp.Geography
---@return mssp.LegendEntry[] symbols, string[] notes
function map.draw(scene, instance, routes, geography)
    local model <close> = instance:model()
    local ways = {}
    for i, route in ipairs(routes) do
        ways[i] = way_of(geography, model, route)
    end
    local view = views.add(scene, geography, ways)
    for _, way in ipairs(ways) do
        for i, point in ipairs(way) do
            way[i] = view:point(point[1], point[2])
        end
    end
    geography.hazards = geography.hazards or hazards.of(instance, routes, geography)
    local found = geography.hazards
    local shading = ground.draw(scene, geography, view, found.delay, instance:reward() ~= nil)
    local marks = losses.draw(scene, geography, view, found)
    local apart = math.max(math.min(APART, (geography.is_grid and view.unit or 14) / #routes), 1.5)
    local avoided = draw_avoided(scene, instance, geography, view)
    draw_ranges(scene, geography, view)
    draw_lines(scene, routes, ways, apart)
    local symbols = { { name = "Start", symbol = start_symbol } }
    if draw_ends(scene, instance, routes, ways,
        math.max(END_RADIUS, math.min(apart * #routes / 2, 2 * END_RADIUS))) then
        symbols[2] = { name = "Target", symbol = target_symbol }
    end
    symbols[#symbols + 1] = shading
    table.move(marks, 1, #marks, #symbols + 1, symbols)
    symbols[#symbols + 1] = avoided
    return symbols, { view.is_cropped and "The network goes on beyond what is shown."
        or #geography.places == 0 and "The model is too large to draw under the routes." or nil }
end

return map

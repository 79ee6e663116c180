--- The marks on a map where an agent can be lost: a hatched square for a risk, and a full one for a
--- dead end. They are wider than the routes that run over them, and need no colour to be read.
local phrases = require "mssp.explain.legs"
local scenes = require "mssp.report.draw.scene"
local style = require "mssp.report.draw.style"

local losses = {}

--- The sides of a mark: the least, and those on roads with few and with many marks.
local SMALLEST, ON_ROADS, ON_CROWDED_ROADS, MOST_UNCROWDED = 1.2, 11, 4, 30
local KEY_SIDE, HATCH_SPACING, CELL_SHARE = 7, 4.5, 0.86

local function hatch(x, y, side, steps)
    local left, top, count = x - side / 2, y - side / 2, math.ceil(side / HATCH_SPACING)
    for i = 1, 2 * count - 1 do
        local near, far = math.max(i - count, 0) * side / count, math.min(i, count) * side / count
        scenes.polyline({ { left + near, top + far }, { left + far, top + near } }, steps)
    end
end

local function draw_squares(scene, centres, side, is_full)
    local steps = {}
    for _, centre in ipairs(centres) do
        scenes.rectangle(centre[1] - side / 2, centre[2] - side / 2, side, side, steps)
        if not is_full then
            hatch(centre[1], centre[2], side, steps)
        end
    end
    scene:path(steps, is_full and { fill = style.LOSS }
        or { colour = style.LOSS, width = side < HATCH_SPACING and 0.3 or 0.5 })
end

local function entry(name, is_full)
    return { name = name, symbol = function(scene, x, y)
        draw_squares(scene, { { x, y } }, KEY_SIDE, is_full)
    end }
end

--- The points of the marked places that are in view, and the least and the greatest of their `risks`.
local function in_view(geography, view, is_marked, risks)
    local centres, taken, least, greatest = {}, {}, 1, 0
    for _, place in ipairs(geography.places) do
        local point = is_marked[place] and (view:segment(place, place) or {})[1]
        if point then
            local key = point[1] // SMALLEST .. " " .. point[2] // SMALLEST
            centres[#centres + 1], taken[key] = not taken[key] and point or nil, true
            least = math.min(least, risks[place] or 1)
            greatest = math.max(greatest, risks[place] or 0)
        end
    end
    return centres, least, greatest
end

--- Returns the legend's entries for the marks that there are.
---@param scene mssp.Scene
---@param geography mssp.Geography
---@param view mssp.View
---@param hazards mssp.Hazards
---@return mssp.LegendEntry[]
function losses.draw(scene, geography, view, hazards)
    local risky, least, greatest = in_view(geography, view, hazards.risk, hazards.risk)
    local dead_ends, entries = in_view(geography, view, hazards.is_dead_end, {}), {}
    local side = geography.is_grid and math.max(CELL_SHARE * view.unit, SMALLEST)
        or #risky + #dead_ends > MOST_UNCROWDED and ON_CROWDED_ROADS or ON_ROADS
    draw_squares(scene, risky, side, false)
    draw_squares(scene, dead_ends, side, true)
    entries[1] = risky[1] and entry(("Risk of being lost (%s%s)"):format(
        least < greatest * (1 - 1e-9) and "up to " or "",
        greatest > 1 - 1e-12 and "100%" or phrases.chance(greatest)), false)
    entries[#entries + 1] = dead_ends[1] and entry("Dead end", true)
    return entries
end

return losses

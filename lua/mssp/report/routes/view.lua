--- The part of a map that is shown, and where it lies in a scene. Both axes have one scale.
local frame = require "mssp.report.draw.frame"

local view = {}

--- A network with more places than this is shown only around the routes.
local MOST_UNCROPPED = 200
--- Shares of the routes' extent and of the network's.
local SURROUNDINGS, LEAST_SHARE = 0.15, 0.1
local TALLEST, LARGEST_UNIT, LABEL_ROOM, ROAD_MARGIN = 330, 60, 11, 9

---@class mssp.View
---@field low mssp.Point The least coordinates that are shown.
---@field high mssp.Point
---@field unit number The length of a step of 1 in either coordinate.
---@field left number Where `low` lies in the scene.
---@field bottom number
---@field margin number Around that.
---@field is_cropped boolean
local View = {}
View.__index = View

local function extent_of(ways)
    local low, high = { math.huge, math.huge }, { -math.huge, -math.huge }
    for _, way in ipairs(ways) do
        for _, point in ipairs(way) do
            for i = 1, 2 do
                low[i], high[i] = math.min(low[i], point[i]), math.max(high[i], point[i])
            end
        end
    end
    return low, high
end

--- Narrows the view to the routes and their surroundings, in about the proportions of `room`.
local function crop(self, ways, room)
    local low, high = extent_of(ways)
    local whole = math.max(self.high[1] - self.low[1], self.high[2] - self.low[2])
    local around = SURROUNDINGS * math.max(high[1] - low[1], high[2] - low[2], LEAST_SHARE * whole)
    local scale = math.max((high[1] - low[1] + 2 * around) / room[1],
        (high[2] - low[2] + 2 * around) / room[2])
    for i = 1, 2 do
        local half = (i == 1 and scale * room[1] or high[2] - low[2] + 2 * around) / 2
        local middle = (low[i] + high[i]) / 2
        local from, to = math.floor(middle - half) + 0.0, math.ceil(middle + half) + 0.0
        self.is_cropped = self.is_cropped or from > self.low[i] or to < self.high[i]
        self.low[i], self.high[i] = math.max(from, self.low[i]), math.min(to, self.high[i])
    end
end

--- Makes room for the map at the bottom of the scene.
---@param scene mssp.Scene
---@param geography mssp.Geography
---@param ways mssp.Point[][] The routes, in the model's coordinates.
---@return mssp.View
function view.add(scene, geography, ways)
    local across, up, is_grid = geography.across, geography.up, geography.is_grid
    local self = setmetatable({ low = { across.min + 0.0, up.min + 0.0 }, is_cropped = false,
        high = { across.max + 0.0, up.max + 0.0 } }, View)
    local border, cell = is_grid and 0 or ROAD_MARGIN, is_grid and 1 or 0
    local room = { scene.width - 2 * frame.MARGIN - LABEL_ROOM - 2 * border,
        math.min(scene.width, TALLEST) - 2 * border }
    if not is_grid and #geography.places > MOST_UNCROPPED then
        crop(self, ways, room)
    end
    local columns, rows = self.high[1] - self.low[1], self.high[2] - self.low[2]
    self.unit = math.min(room[1] / (columns + cell), room[2] / (rows + cell),
        math.max(LARGEST_UNIT, scene.width / 8))
    self.margin = border + cell * self.unit / 2
    self.left = (scene.width + LABEL_ROOM - columns * self.unit) / 2
    self.bottom = scene.height + self.margin + rows * self.unit
    scene.height = self.bottom + self.margin + LABEL_ROOM + 2
    return self
end

---@return mssp.Point
function View:point(x, y)
    return { self.left + (x - self.low[1]) * self.unit,
        self.bottom - (y - self.low[2]) * self.unit }
end

--- The part of a straight road that is in view, in the scene; nil if there is none.
---@param from mssp.Place
---@param to mssp.Place
---@return mssp.Point[]?
function View:segment(from, to)
    local start, change, first, last = { from.x, from.y }, { to.x - from.x, to.y - from.y }, 0, 1
    for i = 1, 2 do
        if change[i] ~= 0 then
            local a, b = (self.low[i] - start[i]) / change[i], (self.high[i] - start[i]) / change[i]
            first, last = math.max(first, math.min(a, b)), math.min(last, math.max(a, b))
        elseif start[i] < self.low[i] or start[i] > self.high[i] then
            return nil
        end
    end
    return first <= last and { self:point(from.x + first * change[1], from.y + first * change[2]),
        self:point(from.x + last * change[1], from.y + last * change[2]) } or nil
end

return view

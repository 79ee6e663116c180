--- Hands out the lines of a page's series, so that a colour means one thing in all of its plots.
local rows_of = require "mssp.report.sweep.rows"
local style = require "mssp.report.draw.style"

local colours = {}

---@class mssp.Colours
---@field package lines table<string, mssp.LineStyle>
---@field package used integer
local Colours = {}
Colours.__index = Colours

---@return mssp.Colours
function colours.new()
    return setmetatable({ lines = {}, used = 0 }, Colours)
end

--- Whether there are lines left for all series that these parameters tell apart.
---@param rows mssp.JobRow[]
---@param names string[]
---@return boolean
function Colours:suffice(rows, names)
    local needed = self.used
    for _, group in ipairs(rows_of.grouped(rows, names)) do
        needed = needed + (self.lines[rows_of.describe(group[1], names)] and 0 or 1)
    end
    return needed <= #style.SERIES
end

--- The line of the series with this name.
---@param name string
---@return mssp.LineStyle
function Colours:line(name)
    if not self.lines[name] then
        self.used = self.used + 1
        self.lines[name] = style.SERIES[self.used]
    end
    return self.lines[name]
end

return colours

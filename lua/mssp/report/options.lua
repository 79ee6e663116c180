--- The options of pages and figures.
local arguments = require "mssp.arguments"
local text = require "mssp.text"

local options = {}

options.NARROWEST, options.WIDEST = 160, 2000
options.FORMATS = { svg = true, pdf = true, csv = true }
options.MEASURES = { "answer", "ratio", "seconds" }

---@class mssp.ReportOptions
---@field title? string
---@field map? string[]|false The two variables that are coordinates; false for a graph.
---@field time_limit? number For the baseline and the curves together; 60 seconds by default.
---@field memory_limit? integer

---@class mssp.SweepReportOptions
---@field title? string
---@field x? string The parameter along the x axis.
---@field average? string[] Parameters that only repeat an experiment, as a seed does.

---@class mssp.FileOptions
---@field format? "svg"|"pdf"|"csv" By default the extension of `output`, or else "svg".
---@field output? string A file to write.
---@field width? number In points; 240 by default.

---@class mssp.FigureOptions: mssp.ReportOptions, mssp.FileOptions
---@field figure? "routes"|"arrival"

---@class mssp.SweepFigureOptions: mssp.SweepReportOptions, mssp.FileOptions
---@field y? "answer"|"ratio"|"seconds"

--- Raises unless the options have only the keys `known`, with values of the right kinds.
---@param given table?
---@param known string[]
---@return table
function options.check(given, known)
    given = arguments.check(given, known)
    for _, key in ipairs { "title", "x", "y", "format", "output", "figure" } do
        arguments.need(type(given[key] or "") == "string",
            ("%s must be a string, not %s"):format(key, type(given[key])))
    end
    arguments.table(given.map or {}, "map")
    arguments.list(given.average or {}, "average")
    local width = given.width or options.NARROWEST
    arguments.need(math.type(width) and width >= options.NARROWEST and width <= options.WIDEST,
        ("the width must be from %d to %d points"):format(options.NARROWEST, options.WIDEST))
    return given
end

--- The same for a figure, which takes `own` besides what all take. The result has a `format`.
---@param given table?
---@param own string[]
---@return table
function options.figure(given, own)
    local checked = arguments.copy(
        options.check(given, { "title", "format", "output", "width", table.unpack(own) }))
    local extension = checked.output and text.extension(checked.output) or ""
    checked.format = checked.format or extension ~= "" and extension or "svg"
    arguments.need(options.FORMATS[checked.format],
        ("a figure is written as svg, pdf or csv, not as %s"):format(checked.format))
    arguments.need(not options.FORMATS[extension] or extension == checked.format,
        ("%s cannot be written to %s"):format(checked.format, checked.output))
    return checked
end

return options

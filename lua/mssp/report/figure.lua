--- A figure as a file of its own: SVG, PDF, or its data as CSV.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local csv = require "mssp.csv"
local frame = require "mssp.report.draw.frame"
local jobs = require "mssp.report.sweep.jobs"
local options_of = require "mssp.report.options"
local plot = require "mssp.report.sweep.plot"
local solved = require "mssp.report.solved"

local figure = {}

--- That of a column in most two-column papers, in points.
local COLUMN_WIDTH = 240

local function as_csv(drawn)
    local columns, rows = drawn.data()
    local lines = { csv.line(columns) }
    for i, row in ipairs(rows) do
        lines[i + 1] = csv.line(row, #columns)
    end
    return table.concat(lines, "\n") .. "\n"
end

local function finish(drawn, options, about)
    local content, message
    if options.format == "csv" then
        content = as_csv(drawn)
    else
        content, message = require("mssp.report.draw." .. options.format).write(
            frame.standalone(drawn, options.width or COLUMN_WIDTH, options.title, about))
    end
    if content and options.output then
        local written, failure = core.write_file(options.output, content)
        return written and content, failure
    end
    return content, message
end

---@param instance mssp.Instance
---@param answer mssp.Result|mssp.Strategy
---@param options? mssp.FigureOptions
---@return string?
---@return string? message
function figure.of_instance(instance, answer, options)
    options = options_of.figure(options, { "figure", "map", "time_limit", "memory_limit" })
    local kind = options.figure or "routes"
    arguments.need(kind == "routes" or kind == "arrival",
        ('the figure must be "routes" or "arrival", not %s'):format(kind))
    local subject = solved.of(instance, answer, options)
    return finish(require("mssp.report." .. kind)(subject, options.map), options,
        solved.sentence(subject))
end

---@param store mssp.Store
---@param experiment? string
---@param options? mssp.SweepFigureOptions
---@return string?
---@return string? message
function figure.of_sweep(store, experiment, options)
    options = options_of.figure(options, { "x", "y", "average" })
    local sweep, message = jobs.read(store, experiment, options.average)
    if not sweep then
        return nil, message
    end
    local drawn, failure = plot.whole(sweep, options.x, options.y)
    if not drawn then
        return nil, failure
    end
    return finish(drawn, options, sweep.setting and sweep.setting .. ".")
end

return figure

--- The page for a sweep: for each question, the answers against each parameter that varies.
local colours_of = require "mssp.report.sweep.colours"
local html = require "mssp.report.html"
local jobs = require "mssp.report.sweep.jobs"
local measures = require "mssp.report.sweep.measure"
local options_of = require "mssp.report.options"
local plot = require "mssp.report.sweep.plot"
local rows_of = require "mssp.report.sweep.rows"
local splits = require "mssp.report.sweep.split"
local text = require "mssp.text"

local LISTED_FAILURES, LEAST_GAP = 50, 1e-5

local function spell_gap(gap)
    return gap == 0 and "-" or gap == math.huge and "unbounded"
        or gap < LEAST_GAP and "<" .. text.percent(LEAST_GAP) or text.percent(gap)
end

--- An optimal result's gap is only rounding.
local function summary_of(name, rows)
    local optimal, limited, finite = 0, 0, {}
    for _, row in ipairs(rows) do
        optimal = optimal + (row.status == "optimal" and 1 or 0)
        limited = limited + (row.status == "limit" and 1 or 0)
        finite[#finite + 1] = row.value < math.huge and { to_baseline = row.to_baseline or 1,
            gap = row.status == "optimal" and 0 or row.gap } or nil
    end
    local ratio = rows_of.mean(finite, "to_baseline")
    local gap = finite[1] and (rows_of.mean(finite, "gap") or math.huge) or 0
    return { name, ("%d of %d"):format(optimal, #rows)
        .. (limited > 0 and ("; %d cut short"):format(limited) or ""),
        ratio and text.percent(ratio) or "-", spell_gap(gap),
        text.number(rows_of.mean(rows, "seconds"), 3) }
end

local function overview(section)
    local rows = { { "Solver", "Optimal", "Mean value / baseline", "Mean gap", "Mean seconds" } }
    local names = { "solver", table.unpack(section.options) }
    for i, setting in ipairs(rows_of.grouped(section.rows, names)) do
        rows[i + 1] = summary_of(rows_of.describe(setting[1], names), setting)
    end
    return html.table(rows)
end

--- The section along x, or along each parameter that is no other's double.
local function splits_of(section, x, colours)
    local found = {}
    for _, name in ipairs(x and { x } or splits.candidates(section)) do
        local is_double = false
        for _, earlier in ipairs(found) do
            is_double = is_double or rows_of.determines(section.rows, earlier.x, name)
                and rows_of.determines(section.rows, name, earlier.x)
        end
        found[#found + 1] = not is_double and plot.split(section, name, colours) or nil
    end
    return found
end

--- Solvers differ too little to be compared by their answers, so then the ratio is plotted too.
local function add_plots(markup, section, found, colours)
    local function add(split, y)
        local figure = split and plot.figure({ split }, y, colours)
        markup[#markup + 1] = figure and html.figure(figure, "h3")
    end
    for _, split in ipairs(found) do
        add(split, "answer")
    end
    add(section.options[1] and found[1] or nil, "ratio")
    add(found[1], "seconds")
end

local function failures_of(failed)
    local rows = { { "Parameters", "Options", "Message" } }
    for i = 1, math.min(#failed, LISTED_FAILURES) do
        rows[i + 1] = { failed[i].parameters, failed[i].options, failed[i].message }
    end
    return #failed == 0 and ""
        or html.element("h2", text.count(#failed, "failed job")) .. html.table(rows)
end

---@param store mssp.Store
---@param experiment? string By default, every result in the store.
---@param options? mssp.SweepReportOptions
---@return string?
---@return string? message
return function(store, experiment, options)
    options = options_of.check(options, { "title", "x", "average" })
    local sweep, message = jobs.read(store, experiment, options.average)
    if not sweep then
        return nil, message
    end
    local markup = { sweep.setting and html.element("p", sweep.setting .. ".") }
    local colours, has_plot = colours_of.new(), false
    for _, section in ipairs(sweep.sections) do
        local found = splits_of(section, options.x, colours)
        markup[#markup + 1] = html.element("h2", measures.question(section.rows))
        markup[#markup + 1] = section.setting and html.element("p", section.setting .. ".")
        markup[#markup + 1] = overview(section)
        add_plots(markup, section, found, colours)
        has_plot = has_plot or found[1] ~= nil
    end
    if options.x and not has_plot then
        return nil, plot.refusal(sweep, options.x)
    end
    markup[#markup + 1] = failures_of(sweep.failed)
    return html.page(options.title or experiment and "Sweep " .. experiment
        or "Results in " .. store:path(), markup)
end

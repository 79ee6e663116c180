--- The figure of a sweep: a measure against one parameter.
local chart = require "mssp.report.draw.chart"
local colours_of = require "mssp.report.sweep.colours"
local data_of = require "mssp.report.sweep.data"
local measures = require "mssp.report.sweep.measure"
local rows_of = require "mssp.report.sweep.rows"
local solved = require "mssp.report.solved"
local splits = require "mssp.report.sweep.split"
local style = require "mssp.report.draw.style"
local text = require "mssp.text"

local plot = {}

local MOST_PANELS, CLOCK_RESOLUTION = 12, 1e-6
--- A bound that is nowhere further below its value than this share would hide under its line.
local VISIBLE_GAP = 0.005
local ONLY_SERIES = { colour = style.STRATEGY.colour, marker = "circle" }
local BOUND = "Proven lower bound"

--- The values of x in a panel, and a function from one of them to its place on the axis.
local function x_axis_of(rows, x)
    local values, names, place_of = {}, {}, {}
    for i, group in ipairs(rows_of.grouped(rows, { x })) do
        values[i], names[i], place_of[group.key[1]] = group.key[1], rows_of.spell(group.key[1]), i
    end
    local is_numeric = math.type(values[#values]) and values[#values] < math.huge
    return { x_values = is_numeric and values or nil, x_names = not is_numeric and names or nil },
        function(value)
            return is_numeric and value or place_of[value]
        end
end

local function has_visible_gap(rows)
    for _, row in ipairs(rows) do
        if row.value < math.huge and row.gap > VISIBLE_GAP then
            return true
        end
    end
    return false
end

local function has_point(points)
    for _, point in ipairs(points) do
        if point[2] then
            return true
        end
    end
    return false
end

--- Collects the panels of a figure, and what its legend and notes must say.
local Plot = {}
Plot.__index = Plot

function Plot:note(sentence)
    self.notes[#self.notes + 1], self.said[sentence] = not self.said[sentence] and sentence or nil,
        true
end

function Plot:list(legend, name, line)
    legend[#legend + 1], self.said[name] = not self.said[name] and { name = name, line = line }
        or nil, true
end

--- Adds the means of a column as a line of the panel, unless none is finite.
function Plot:add_line(panel, rows, column, series)
    series.points = {}
    for i, group in ipairs(rows_of.grouped(rows, { panel.x })) do
        local mean = rows_of.mean(group, column)
        series.points[i] = { panel.place(group.key[1]),
            mean and panel.logarithmic and math.max(mean, CLOCK_RESOLUTION) or mean }
        if not mean then
            self:note("Infinite and undefined values are left out.")
        end
    end
    if has_point(series.points) then
        table.insert(panel.series, series)
        return true
    end
end

--- The baseline and the bound of some rows, in the colour of `line` if they are one series' own.
function Plot:add_references(panel, rows, measure, line, with_bound)
    for _, reference in ipairs { { measure.baseline, solved.BASELINE, style.BASELINE },
        { with_bound and has_visible_gap(rows) and measure.bound, BOUND, style.BOUND } } do
        local column, name, plain = reference[1], reference[2], reference[3]
        if column and self:add_line(panel, rows, column,
            { name = name, line = line and style.tinted(plain, line) or plain }) then
            self:list(self.references, name, plain)
            if line then
                self:note("A broken line belongs to the solid one with its colour and marker.")
            end
        end
    end
end

--- Chances and ratios compare across panels, so those have one y axis.
function Plot:share_scale(panel)
    panel.y_values = self.shares
    for _, series in ipairs(panel.series) do
        for _, point in ipairs(series.points) do
            self.shares[#self.shares + 1] = point[2]
        end
    end
end

--- Solvers share their instance's baseline, but a bound may hold only for one kind of strategy.
function Plot:add_panel(split, rows, measure)
    local panel, place = x_axis_of(rows, split.x)
    panel.x, panel.place, panel.series, panel.logarithmic = split.x, place, {}, measure.logarithmic
    panel.x_label, panel.y_label = measures.x_label(rows[1], split.x), measure.label
    panel.is_whole = measure.is_whole
    panel.title = rows_of.describe(rows[1], split.by_panel)
    local share_instances = not rows_of.includes(split.section.parameters, split.series[1])
    for _, group in ipairs(rows_of.grouped(rows, split.series)) do
        local name = split.series[1] and rows_of.describe(group[1], split.series)
        local line = name and self.colours:line(name) or ONLY_SERIES
        name = name and (name ~= "" and name or "Default") or "Strategy found"
        if self:add_line(panel, group, measure.column, { name = name, line = line }) then
            self:list(self.legend, name, line)
        end
        if not share_instances then
            self:add_references(panel, group, measure, line, true)
        end
    end
    if share_instances then
        self:add_references(panel, rows, measure, nil, not split.series[1])
    end
    self.panels[#self.panels + 1] = panel.series[1] and panel
    if measure.is_share then
        self:share_scale(panel)
    end
end

function Plot:add_notes(split)
    local averaged, limited = {}, 0
    for _, name in ipairs(split.section.repeats) do
        averaged[#averaged + 1] = name ~= split.x and name or nil
    end
    for _, row in ipairs(split.section.rows) do
        limited = limited + (row.status == "limit" and 1 or 0)
    end
    for _, note in ipairs {
        { #averaged, ("Points are means over %s."):format(table.concat(averaged, " and ")) },
        { #split.tied, ("%s %s along with %s."):format(table.concat(split.tied, " and "),
            split.tied[2] and "change" or "changes", split.x) },
        { split.left_out, ("Not drawn, for lack of two values of %s: %s."):format(split.x,
            text.count(split.left_out, "job")) },
        { limited, ("A limit cut %s short."):format(text.count(limited, "job")) },
    } do
        if note[1] > 0 then
            self:note(note[2])
        end
    end
end

--- Nil if no value is finite.
---@param parts mssp.Split[] All along one parameter.
---@param y? "answer"|"ratio"|"seconds"
---@param colours mssp.Colours
---@param remark? string A sentence for the notes.
---@return mssp.Figure?
function plot.figure(parts, y, colours, remark)
    local self = setmetatable({ panels = {}, legend = {}, references = {}, notes = { remark },
        said = {}, shares = {}, colours = colours }, Plot)
    local count = 0
    for _, split in ipairs(parts) do
        for _, rows in ipairs(split.panels) do
            count = count + 1
            if count <= MOST_PANELS then
                self:add_panel(split, rows, measures.of(split.section.rows, y))
            end
        end
        self:add_notes(split)
    end
    if count > MOST_PANELS then
        self:note(("These are %d of %d panels; the CSV has all."):format(MOST_PANELS, count))
    end
    table.move(self.references, 1, #self.references, #self.legend + 1, self.legend)
    return self.panels[1] and {
        heading = ("%s, by %s"):format(self.panels[1].y_label, parts[1].x),
        draw = function(scene)
            chart.draw(scene, self.panels)
            return self.legend, self.notes
        end,
        data = function()
            return data_of(parts, y)
        end,
    }
end

--- Splits a section along x, and sets aside the colours of its series.
---@param section mssp.SweepSection
---@param x string
---@param colours mssp.Colours
---@return mssp.Split?
function plot.split(section, x, colours)
    local split = splits.along(section, x, function(rows, names)
        return colours:suffice(rows, names)
    end)
    for _, group in ipairs(split and split.series[1]
        and rows_of.grouped(rows_of.having(section.rows, x), split.series) or {}) do
        colours:line(rows_of.describe(group[1], split.series))
    end
    return split
end

local function all_candidates(sweep)
    local names = {}
    for _, section in ipairs(sweep.sections) do
        for _, name in ipairs(splits.candidates(section)) do
            names[#names + 1] = not rows_of.includes(names, name) and name or nil
        end
    end
    return names
end

--- Why there is no plot against x, or against anything.
---@param sweep mssp.Sweep
---@param x? string
---@return string
function plot.refusal(sweep, x)
    local varied = table.concat(all_candidates(sweep), ", ")
    return not sweep.sections[1] and "every job failed, so there is nothing to plot"
        or varied == "" and "the jobs vary no parameter, so there is nothing to plot against"
        or x and ("'%s' does not vary while the other parameters stay fixed; the jobs vary %s")
            :format(x, varied)
        or ("none of %s varies while the others stay fixed"):format(varied)
end

--- One figure for all sections in which x varies.
---@param sweep mssp.Sweep
---@param x? string By default the parameter that suits best.
---@param y? "answer"|"ratio"|"seconds"
---@return mssp.Figure?
---@return string? message
function plot.whole(sweep, x, y)
    for _, name in ipairs(x and { x } or all_candidates(sweep)) do
        local colours, parts, others = colours_of.new(), {}, 0
        for _, section in ipairs(sweep.sections) do
            local split = plot.split(section, name, colours)
            parts[#parts + 1], others = split, others + (split and 0 or #section.rows)
        end
        local remarks = {}
        remarks[1] = sweep.failed[1] and text.count(#sweep.failed, "job") .. " failed."
        remarks[#remarks + 1] = others > 0
            and ("Not drawn: %s with another question."):format(text.count(others, "job")) or nil
        if parts[1] then
            local figure = plot.figure(parts, y, colours, remarks[1] and table.concat(remarks, " "))
            return figure, not figure and "no job has a finite value to plot" or nil
        end
    end
    return nil, plot.refusal(sweep, x)
end

return plot

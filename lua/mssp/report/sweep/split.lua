--- How a section of a sweep is plotted against one parameter. Each other parameter that varies
--- tells either the lines of a panel apart, or the panels. Only seeds are averaged.
local rows_of = require "mssp.report.sweep.rows"

local split = {}

---@class mssp.Split
---@field section mssp.SweepSection
---@field x string
---@field series string[] The parameters that tell lines apart.
---@field panels mssp.JobRow[][] Each has two values of x at least.
---@field by_panel string[]
---@field tied string[] Parameters that change only together with x.
---@field left_out integer Jobs that are in no panel.

local function count_values(rows, names)
    return #rows_of.grouped(rows, names)
end

--- The names that vary apart from x. Those that vary with it are added to `tied`.
local function others_among(names, rows, x, tied)
    local others = {}
    for _, name in ipairs(names) do
        if name ~= x and count_values(rows, { name }) > 1 then
            table.insert(rows_of.determines(rows, x, name) and tied or others, name)
        end
    end
    return others
end

--- The solvers' settings if they vary, or else the parameter with the most values that get colours.
local function choose_series(rows, options, parameters, have_colours)
    if options[1] and have_colours(rows, options) then
        return options
    end
    local best = {}
    for _, names in ipairs { options, parameters } do
        for _, name in ipairs(names) do
            if count_values(rows, { name }) > count_values(rows, best)
                and have_colours(rows, { name }) then
                best = { name }
            end
        end
    end
    return best
end

--- Nil if no panel would have two values of x.
---@param section mssp.SweepSection
---@param x string
---@param have_colours fun(rows: mssp.JobRow[], names: string[]): boolean
---@return mssp.Split?
function split.along(section, x, have_colours)
    local rows, tied = rows_of.having(section.rows, x), {}
    local options = others_among(section.options, rows, x, tied)
    local parameters = others_among(section.parameters, rows, x, tied)
    local series = choose_series(rows, options, parameters, have_colours)
    local found = { section = section, x = x, series = series, panels = {}, by_panel = {},
        tied = tied, left_out = #section.rows }
    for _, names in ipairs { parameters, series ~= options and options or nil } do
        for _, name in ipairs(names) do
            found.by_panel[#found.by_panel + 1] = name ~= series[1] and name or nil
        end
    end
    for _, panel in ipairs(rows_of.grouped(rows, found.by_panel)) do
        if count_values(panel, { x }) > 1 then
            found.panels[#found.panels + 1], found.left_out = panel, found.left_out - #panel
        end
    end
    return found.panels[1] and found
end

--- Greater is better: a number before a word, and one that all jobs have, with many values. Of two
--- that are as good, the number of agents is the one that makes better lines.
local function merit(rows, name)
    local having, is_numeric = rows_of.having(rows, name), true
    for _, row in ipairs(having) do
        is_numeric = is_numeric and type(row.at[name]) == "number"
    end
    return (is_numeric and 2e9 or 0) + (#having == #rows and 1e9 or 0)
        + count_values(having, { name }) - (name == "agents" and 0.5 or 0), is_numeric
end

--- What the section may be plotted against, the best first. Solvers and seeds come into question
--- only if nothing else varies.
---@param section mssp.SweepSection
---@return string[]
function split.candidates(section)
    local names, merits = {}, {}
    for _, list in ipairs { section.parameters, section.options, section.repeats } do
        local has_better = names[1] ~= nil
        for _, name in ipairs(list) do
            local worth, is_numeric = merit(section.rows, name)
            if not has_better or list == section.options and is_numeric then
                names[#names + 1], merits[name] = name, worth
            end
        end
    end
    table.sort(names, function(a, b)
        return merits[a] > merits[b] or merits[a] == merits[b] and a < b
    end)
    return names
end

return split

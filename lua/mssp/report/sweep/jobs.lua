--- Reads the jobs of a sweep, or all results of a store, and finds what they vary. Values of
--- different questions or rewards do not compare, so each kind is a section of its own.
local copy = require("mssp.arguments").copy
local rows_of = require "mssp.report.sweep.rows"

local jobs = {}

--- SQL divides by 0 to NULL, where a lower bound of 0 leaves an infinite gap.
local COLUMNS = [[SELECT name, parameters, options, solver, status, agents, states, value, baseline,
    lower_bound, coalesce(gap, 9e999) AS gap, seconds, chance, baseline_chance, question,
    question_number, reward, avoided, arrivals, instance, ]]
local JOBS = COLUMNS .. "to_baseline, message FROM jobs WHERE experiment = ? ORDER BY 2, 3"
local RESULTS = COLUMNS .. "value / baseline AS to_baseline FROM results ORDER BY 2, 3"

--- Parameters with these names, alone or after "_", only repeat an experiment.
local REPEATS = { seed = true, repetition = true, ["repeat"] = true, replicate = true }
--- What the line under a figure need not repeat.
local UNTOLD = { model = true, reward = true, labels = true, checker = true, properties = true }

--- A row of the view, with the values of the parameters and of the solver's options in `at`.
---@class mssp.JobRow
---@field at table<string, number|string>
---@field [string] any

--- The lists of names have only those with several values.
---@class mssp.SweepSection
---@field rows mssp.JobRow[]
---@field parameters string[] Of the instances.
---@field options string[] "solver", and then those that one solver has with several values.
---@field repeats string[] Seeds and their like, which are in neither list.
---@field setting? string Outside a sweep, the parameters that the rows share.

---@class mssp.Sweep
---@field sections mssp.SweepSection[]
---@field failed mssp.JobRow[]
---@field setting? string The parameters that all jobs share.

--- Numbers may have come as text, as fractions must.
local function plain_value(value)
    if type(value) ~= "string" then
        return value
    end
    local numerator, denominator = value:match("^(%-?%d+)/(0*[1-9]%d*)$")
    local number = numerator and tonumber(numerator) / tonumber(denominator)
        or not value:find("[xX]") and tonumber(value)
    return number and math.abs(number) < math.huge and number or value
end

--- The fields of a JSON object. `constants` such as "N=3,p=0.5" count one by one.
local function fields_of(store, object)
    local fields = {}
    for _, field in ipairs(store:query("SELECT * FROM json_each(?)", object) or {}) do
        local is_word = field.type == "true" or field.type == "false"
        if field.key == "constants" and tostring(field.value):find("=") then
            for name, value in field.value:gmatch("([^,=%s]+)%s*=%s*([^,%s]+)") do
                fields[name] = plain_value(value)
            end
        elseif type(field.key) == "string" then
            fields[field.key] = is_word and field.type or plain_value(field.value)
        end
    end
    return fields
end

--- Gives each row its `at`, and the parameters alone as `given`.
local function add_fields(store, rows)
    local parsed = setmetatable({}, { __index = function(known, object)
        known[object] = fields_of(store, object)
        return known[object]
    end })
    for _, row in ipairs(rows) do
        row.given, row.at = parsed[row.parameters or "{}"], {}
        for name, value in pairs(parsed[row.options or "{}"]) do
            row.at[row.given[name] and "option_" .. name or name] = value
        end
        row.at.revision, row.at.solver = nil, row.solver
        for name, value in pairs(row.given) do
            row.at[name] = value
        end
    end
end

local function names_in(rows, field)
    local names, seen = {}, {}
    for _, row in ipairs(rows) do
        for name in pairs(row[field]) do
            names[#names + 1], seen[name] = not seen[name] and name or nil, true
        end
    end
    table.sort(names)
    return names
end

local function is_repeat(name, averaged)
    return averaged[name] or REPEATS[name:match("[^_]*$")] or name == "SEED"
end

--- An option that only some solvers take does not vary for that.
local function varies_for_a_solver(rows, name)
    for _, group in ipairs(rows_of.grouped(rows, { "solver" })) do
        if #rows_of.grouped(group, { name }) > 1 then
            return true
        end
    end
    return false
end

local function new_section(rows, averaged)
    local section, is_given = { rows = rows, parameters = {}, options = {}, repeats = {} }, {}
    for _, name in ipairs(names_in(rows, "given")) do
        is_given[name] = true
    end
    section.options[1] = #rows_of.grouped(rows, { "solver" }) > 1 and "solver" or nil
    for _, name in ipairs(names_in(rows, "at")) do
        if is_given[name] and #rows_of.grouped(rows, { name }) > 1
            or varies_for_a_solver(rows, name) then
            table.insert(is_repeat(name, averaged) and section.repeats
                or is_given[name] and section.parameters or section.options, name)
        end
    end
    return section
end

--- Rows share their tables of parameters.
local function add_parameter(row, name, value)
    row.given = copy(row.given)
    row.at[name], row.given[name] = value, value
end

--- Results that no sweep describes may differ in more than their parameters. Makes `name` one more
--- parameter if it tells such rows apart.
local function distinguish(rows, name, value_of)
    local is_needed = false
    for _, group in ipairs(rows_of.grouped(rows, names_in(rows, "given"))) do
        for _, row in ipairs(group) do
            is_needed = is_needed or value_of(row) ~= value_of(group[1])
        end
    end
    for _, row in ipairs(is_needed and rows or {}) do
        add_parameter(row, name, value_of(row))
    end
end

local function describe_results(rows)
    for _, row in ipairs(next(rows[1].given) and {} or rows) do
        add_parameter(row, "model", row.name)
    end
    for _, pair in ipairs { { "model", "name" }, { "agents", "agents" }, { "arrivals", "arrivals" },
        { rows[1].question, "question_number" }, { "instance", "instance" } } do
        distinguish(rows, pair[1], function(row)
            return pair[2] == "instance" and row.instance:sub(1, 12) or row[pair[2]]
        end)
    end
end

--- What may lie along the x axis on request, though the parameters determine it. A job that found
--- no number of agents to suffice has the result for one.
local function add_derived(rows)
    for _, row in ipairs(rows) do
        row.at.agents, row.at.states = row.at.agents or row.agents, row.at.states or row.states
        if math.type(row.given.confidence) and row.chance then
            row.agents_needed = row.chance >= row.given.confidence - 1e-12 and row.agents or nil
        end
        row.at[row.question] = row.at[row.question] or row.question_number
    end
end

local function setting_of(rows, untold)
    local shared = {}
    for _, name in ipairs(names_in(rows, "given")) do
        if not untold[name] and #rows_of.grouped(rows, { name }) == 1 then
            shared[#shared + 1] = name
        end
    end
    return shared[1] and "With " .. rows_of.describe(rows[1], shared)
end

local function sections_of(solved, is_sweep, averaged)
    local sections = {}
    for i, rows in ipairs(rows_of.grouped(solved, function(row)
        return { row.question, tostring(row.question_number == math.huge), row.reward or "",
            tostring(row.avoided > 0), is_sweep and "" or table.concat(names_in({ row }, "given")) }
    end)) do
        if not is_sweep then
            describe_results(rows)
        end
        sections[i] = new_section(rows, averaged)
        sections[i].setting = not is_sweep and setting_of(rows, {}) or nil
        add_derived(rows)
    end
    return sections
end

---@param store mssp.Store
---@param experiment? string By default, every result in the store.
---@param average? string[] Further parameters that count as seeds.
---@return mssp.Sweep?
---@return string? message
function jobs.read(store, experiment, average)
    local rows, message = store:query(experiment and JOBS or RESULTS, { experiment })
    if not rows or #rows == 0 then
        return nil, message or ("%s has no %s"):format(store:path(),
            experiment and ("sweep called '%s'"):format(experiment) or "results")
    end
    add_fields(store, rows)
    local solved, failed, averaged = {}, {}, {}
    for _, name in ipairs(average or {}) do
        if #rows_of.having(rows, name) == 0 then
            return nil, ("there is no parameter '%s' to average over, among: %s"):format(name,
                table.concat(names_in(rows, "at"), ", "))
        end
        averaged[name] = true
    end
    for _, row in ipairs(rows) do
        table.insert(row.status == "failed" and failed or solved, row)
    end
    return { failed = failed, setting = experiment and setting_of(rows, UNTOLD),
        sections = sections_of(solved, experiment ~= nil, averaged) }
end

return jobs

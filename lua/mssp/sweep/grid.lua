--- Expands an experiment into its jobs, in the same order on every machine.
local arguments = require "mssp.arguments"
local constants = require "mssp.sweep.constants"
local range = require "mssp.sweep.range"

local copy = arguments.copy

local grid = {}

local MOST_JOBS = 10000000

--- In `grid`, `solvers` and `options`, a value that is a list stands for each of its items in turn.
---@class mssp.Experiment
---@field name string
---@field grid? table|table[] The instances' parameters.
---@field constants? table For each grid that has none: by name, a value, a list, or a range as text.
--- Makes the instance for one point of the grid, and may name it. Without it, the parameters
--- `model` (a path), `agents`, `from`, `to`, `labels`, `constants`, `checker`, `reward`,
--- `resolution`, `deadline`, `confidence`, `cap`, `cvar`, `arrivals`, `avoid`, `prop` and
--- `properties` do.
---@field instance? fun(parameters: table): mssp.Instance?, string?
---@field solvers? (string|table)[]|fun(parameters: table): (string|table)[] Names, or options.
---@field options? table For every solver.
---@field seeds? integer[] For every solver.
---@field tags? string[] For every result, besides the experiment's name.
---@field summary? fun(store: mssp.Store): string What `mssp sweep` prints at the end.

---@class mssp.Job
---@field parameters table As the store records them.
---@field options table
---@field point? table What makes the instance, if not just the parameters.

local function check_plain(name, value)
    local kind = type(value)
    if kind ~= "number" and kind ~= "string" and kind ~= "boolean" then
        error(("%s must be numbers, strings or Booleans, not a %s"):format(name, kind), 0)
    end
end

local function axes_of(spec)
    local names, size = {}, 1.0
    for name, values in pairs(spec) do
        if type(name) ~= "string" or type(values) == "table" and #values == 0 then
            error(("'%s' must be a name with a value or a list of values%s"):format(name,
                name == "constants" and ', such as { N = { 3, 4 } }' or ""), 0)
        elseif type(values) == "table" then
            arguments.list(values, name)
        end
        names[#names + 1], size = name, size * (type(values) == "table" and #values or 1)
    end
    if size > MOST_JOBS then
        error(("an experiment has at most %d jobs"):format(MOST_JOBS), 0)
    end
    table.sort(names)
    return names
end

local function combinations(spec)
    local names, lists = axes_of(spec), {}
    for i, name in ipairs(names) do
        lists[i] = type(spec[name]) == "table" and spec[name] or { spec[name] }
        for _, value in ipairs(lists[i]) do
            check_plain(name, value)
        end
    end
    return range.combinations(names, lists)
end

local function has_names(values)
    return type(values) == "table" and #values == 0 and next(values) ~= nil
end

local function constant_lists(given)
    local lists = copy(given)
    for name, values in pairs(given) do
        if range.is_range(values) then
            local is_valid, listed = pcall(range.values, values)
            lists[name] = is_valid and listed
                or error(("the constant %s=%s: %s"):format(name, values, listed), 0)
        end
    end
    return lists
end

--- The grid's points, as jobs without options. Constants that are given by name become parameters
--- of their own, and what makes the instance also gets them together, as `mssp.load` takes them.
local function points_of(spec)
    local others, points = copy(spec), {}
    local settings = has_names(spec.constants) and combinations(constant_lists(spec.constants))
    if settings then
        others.constants = nil
    end
    local plain = combinations(others)
    if settings and #settings * #plain > MOST_JOBS then
        error(("an experiment has at most %d jobs"):format(MOST_JOBS), 0)
    end
    for _, values in ipairs(settings or { false }) do
        for _, parameters in ipairs(plain) do
            local own = { parameters = parameters }
            if values then
                own.parameters = constants.add(copy(parameters), values)
                own.point = copy(own.parameters)
                own.point.constants = values
            end
            points[#points + 1] = own
        end
    end
    return points
end

local function settings_of(experiment, parameters)
    local solvers, settings = experiment.solvers or { "response" }, {}
    if type(solvers) == "function" then
        solvers = arguments.table(solvers(copy(parameters)), "what the function `solvers` returns")
    end
    if #arguments.table(solvers, "solvers") == 0 and next(solvers) then
        solvers = { solvers }
    end
    for _, solver in ipairs(arguments.list(solvers, "solvers")) do
        local spec = copy(arguments.table(experiment.options or {}, "options"))
        spec.seed, spec.solver = experiment.seeds or spec.seed, spec.solver or "response"
        for key, value in pairs(type(solver) == "string" and { solver = solver }
            or arguments.table(solver, "a solver that is no name")) do
            spec[key] = value
        end
        local expanded = combinations(spec)
        table.move(expanded, 1, #expanded, #settings + 1, settings)
    end
    return settings
end

--- A parameter that nothing reads would give the same result under several descriptions.
local function check_grid(experiment, spec)
    spec = copy(arguments.table(spec, "a grid"))
    if spec.constants == nil then
        spec.constants = experiment.constants
    end
    if not experiment.instance and type(experiment.solvers) ~= "function" then
        local known, message = pcall(arguments.check, spec, constants.FILE_PARAMETERS)
        if not known then
            error(("a grid without an `instance` function has an %s. A solver's options go in "
                .. "`solvers`, `options` or `seeds`"):format(message), 0)
        end
    end
    return spec
end

--- Jobs on one instance are adjacent, and share their table of parameters.
---@param experiment mssp.Experiment
---@return mssp.Job[]
function grid.jobs(experiment)
    arguments.check(arguments.table(experiment, "an experiment"), { "name", "grid", "constants",
        "instance", "solvers", "options", "seeds", "tags", "summary" })
    if type(experiment.name) ~= "string" then
        error("an experiment needs a name", 0)
    end
    local grids, jobs = arguments.table(experiment.grid or {}, "grid"), {}
    for _, spec in ipairs(#grids > 0 and arguments.list(grids, "a list of grids") or { grids }) do
        for _, own in ipairs(points_of(check_grid(experiment, spec))) do
            for _, options in ipairs(settings_of(experiment, own.point or own.parameters)) do
                jobs[#jobs + 1] =
                    { parameters = own.parameters, point = own.point, options = options }
            end
            if #jobs > MOST_JOBS then
                error(("an experiment has at most %d jobs"):format(MOST_JOBS), 0)
            end
        end
    end
    return jobs
end

return grid

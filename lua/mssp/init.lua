--- The API. Misuse raises an error; a failure of the outside world returns nil and a message.
--- Larger parts are required when first used, which keeps the command's start short.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
require "mssp.model"

local mssp = { generate = require "mssp.generate" }

---@type string
mssp.version = core.version

--- The cache of a `solve` that names none; false for no cache.
---@type mssp.Store|string|false
mssp.default_store = (os.getenv("MSSP_STORE") or ""):match(".+") or "mssp.db"

---@class mssp.Store
---@field close fun(self)

--- Agents count from 1; steps and memory states from 0.
---@class mssp.Strategy
---@field model fun(self): mssp.Model
---@field agents fun(self): integer
---@field is_coordinated fun(self): boolean
---@field rows fun(self): integer The configurations in a coordinated strategy's table.
---@field lookup fun(self, states: integer[]): integer[]? Each agent's choice, if in the table.
---@field plan fun(self, agent: integer): mssp.Plan
---@field departures fun(self, agent: integer): {step: integer, state: integer, choice: integer}[]
---@field moves fun(self, agent: integer, state: integer, step?: integer, memory?: integer): mssp.Move[]
---@field save fun(self, path: string, instance?: mssp.Instance): true?, string?
---@field close fun(self)

---@class mssp.Plan
---@field id integer Agents with the same id follow the same plan.
---@field memory integer The number of memory states.
---@field randomised boolean
---@field horizon integer From this step on, the plan ignores the clock.

---@alias mssp.Move {choice: integer, memory: integer, probability: number}

--- Reads a model, with the labels and variables that lie beside it.
---@param path string
---@param options? {labels: string?}
---@return mssp.Model?
---@return string? message
function mssp.load(path, options)
    return core.load(path, arguments.check(options, { "labels" }).labels)
end

---@class mssp.Model
---@field save_decimals fun(self, stem: string): true?, string? Like `save`, but rounds fractions.

--- Reads a DIMACS or QDIMACS file.
---@param path string
---@return mssp.Formula?
---@return string? message
function mssp.load_formula(path)
    return core.load_formula(path)
end

--- Makes a formula from lists.
---@param spec mssp.FormulaSpec
---@return mssp.Formula
function mssp.formula(spec)
    return require("mssp.formula").new(spec)
end

--- Places agents in a model. Without `spec`, the labels start1, start2, ... do, if there are any.
---@param model mssp.Model
---@param spec? mssp.InstanceSpec
---@return mssp.Instance?
---@return string? message
function mssp.instance(model, spec)
    local names = { from = "`from`", to = "`to`", agents = "`agents`" }
    return require("mssp.instance").new(model, spec, names)
end

--- Describes the options of `solve` and `evaluate`.
---@return mssp.OptionInfo[]
function mssp.options()
    return require("mssp.options").list()
end

--- Opens a store, creating it if need be.
---@param path string
---@return mssp.Store?
---@return string? message
function mssp.open_store(path)
    return core.open_store(path)
end

--- Finds a strategy, or takes it from the store.
---@param instance mssp.Instance
---@param options? mssp.Options
---@return mssp.Result?
---@return string? message
function mssp.solve(instance, options)
    return require("mssp.solve").cached(instance, options, mssp.default_store)
end

--- Whether the result shows that a strategy of the solver's kind takes at most `bound` steps.
---@param result mssp.Result
---@param bound string A fraction or a decimal, which is compared exactly.
---@return "yes"|"no"|"unknown"|nil
---@return boolean|string too_close_or_message Whether it is unknown for lack of precision.
function mssp.verdict(result, bound)
    if type(result) ~= "table" then
        error("expected a result of mssp.solve, not " .. type(result), 0)
    end
    return core.verdict(result.status, result.value, result.lower_bound, result.exact, bound)
end

--- Bounds the expected steps of a strategy. The bounds agree unless the work was cut short.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param options? mssp.Options
---@return {value: number, value_lower: number, exact: string?, interrupted: boolean}?
---@return string? message
function mssp.evaluate(instance, strategy, options)
    local compiled <close>, progress = require("mssp.options").compile(options)
    local evaluate = options and options.exact and core.evaluate_exactly or core.evaluate
    return evaluate(instance, strategy, compiled, progress)
end

--- Runs the baselines, autohit, response and coorhit, and bounds the price of autonomy.
---@param instance mssp.Instance
---@param options? mssp.Options
---@return mssp.Comparison
function mssp.compare(instance, options)
    return require("mssp.compare").solvers(instance, options)
end

--- Estimates the expected steps by sampling. A run that is cut off counts as `max_steps` long.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param options? {runs: integer?, max_steps: integer?, seed: integer?}
---@return {mean: number, standard_error: number, runs: integer, cut_off: integer}?
---@return string? message
function mssp.simulate(instance, strategy, options)
    options = arguments.check(options, { "runs", "max_steps", "seed" })
    return core.simulate(instance, strategy, options.runs or 10000, options.max_steps or 100000,
        options.seed or 1)
end

--- Reads a strategy file, unless it was made for another model.
---@param path string
---@param model mssp.Model
---@return mssp.Strategy?
---@return string? hash_or_message The hash of its instance, if the file records one.
function mssp.load_strategy(path, model)
    return core.load_strategy(path, model)
end

--- An agent's likeliest way to a target.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param agent integer
---@return mssp.Route
function mssp.route(instance, strategy, agent)
    return require("mssp.route").finder(instance, strategy)(agent)
end

--- What each agent should do, as text for a person.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return string
function mssp.explain(instance, strategy)
    return require("mssp.explain").strategy(instance, strategy)
end

return mssp

--- The API. Misuse raises an error; a failure of the outside world returns nil and a message.
--- Larger parts are required when first used, which keeps the command's start short.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
require "mssp.model"
require "mssp.store"

local mssp = { generate = require "mssp.generate" }

---@type string
mssp.version = core.version

--- The cache of a `solve` that names none; false for no cache.
---@type mssp.Store|string|false
mssp.default_store = (os.getenv("MSSP_STORE") or ""):match(".+") or "mssp.db"

--- Agents count from 1; steps and memory states from 0. With a clock, a step is a tick.
---@class mssp.Strategy
---@field model fun(self): mssp.Model
---@field agents fun(self): integer
---@field is_coordinated fun(self): boolean
---@field rows fun(self): integer The configurations in a coordinated strategy's table.
---@field is_timed fun(self): boolean Whether agents in its table may be under way, or wait.
---@field is_clocked fun(self): boolean Whether its table depends on the time, as under a cap.
---@field row_tick fun(self, row: integer): integer? When a row of such a table holds.
--- A row's states and choices, and in a timed table its progress; from 1.
---@field row fun(self, row: integer): integer[], mssp.Choices, mssp.RowProgress?
--- Each agent's choice, if in the table. `choices` has the moves of the agents under way.
---@field lookup fun(self, states: integer[], progress?: integer[], choices?: mssp.Choices,
---    step?: integer): mssp.Choices?
---@field plan fun(self, agent: integer): mssp.Plan
---@field departures fun(self, agent: integer): {step: integer, state: integer, choice: integer}[]
---@field departure_ranges fun(self, agent: integer): mssp.DepartureRange[]
---@field moves fun(self, agent: integer, state: integer, step?: integer, memory?: integer): mssp.Move[]
---@field clock fun(self): mssp.Clock? What its departures and table count, if not steps.
---@field save fun(self, path: string, instance?: mssp.Instance): true?, string?
---@field close fun(self)

--- One for each agent; false for one that waits.
---@alias mssp.Choices (integer|false)[]

--- For each agent, 0 if it is in its state, or else 1 more than the ticks that its move has run.
---@alias mssp.RowProgress integer[]

---@class mssp.Plan
---@field id integer Agents with the same id follow the same plan.
---@field memory integer The number of memory states.
---@field randomised boolean
---@field horizon integer From this step on, the plan ignores the clock.

--- One departure at each tick from `first` to `last`.
---@alias mssp.DepartureRange {first: integer, last: integer, state: integer, choice: integer}

---@alias mssp.Move {choice: integer, memory: integer, probability: number}

--- Reads a model, with the labels and variables that lie beside it.
---@param path string
---@param options? mssp.LoadOptions
---@return mssp.Model?
---@return string? message
function mssp.load(path, options)
    return require("mssp.load").model(path, options)
end

--- Makes a model from lists.
---@param spec mssp.ModelSpec
---@return mssp.Model
function mssp.model(spec)
    return require("mssp.build").model(spec)
end

--- Makes an autonomous profile from a plan for each agent.
---@param model mssp.Model
---@param plans mssp.PlanSpec[]
---@return mssp.Strategy
function mssp.profile(model, plans)
    return require("mssp.plans").profile(model, plans)
end

--- Makes a strategy whose departures and table count the ticks of an instance.
---@param instance mssp.Instance
---@param spec mssp.StrategySpec
---@return mssp.Strategy
function mssp.strategy(instance, spec)
    return require("mssp.plans").strategy(instance, spec)
end

--- Parses properties of PRISM or Storm: one, or all that a file would hold.
---@param text string
---@return mssp.Properties?
---@return string? message
function mssp.properties(text)
    return require("mssp.properties").parse(text)
end

--- Reads a properties file, or the properties inside a .jani file.
---@param path string
---@return mssp.Properties?
---@return string? message
function mssp.load_properties(path)
    return require("mssp.properties").load(path)
end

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

--- Opens a store. Unless `create` is false, a missing file is made.
---@param path string
---@param options? {create: boolean?}
---@return mssp.Store?
---@return string? message
function mssp.open_store(path, options)
    options = arguments.check(options, { "create" })
    return core.open_store(path, arguments.flag(options, "create") == false)
end

--- Finds a strategy, or takes it from the store.
---@param instance mssp.Instance
---@param options? mssp.Options
---@return mssp.Result?
---@return string? message
function mssp.solve(instance, options)
    return require("mssp.solve").cached(instance, options, mssp.default_store)
end

--- Solves as far as it takes to tell whether the optimum is at most a threshold. The result has a
--- `verdict`.
---@param instance mssp.Instance
---@param threshold mssp.Threshold|string|number A fraction or a decimal, which is compared exactly.
---@param options? mssp.Options
---@return mssp.Result?
---@return string? message
function mssp.decide(instance, threshold, options)
    return require("mssp.threshold").decide(instance, threshold, options)
end

--- Which solver, bound or other work serves which question. The questions are in words.
---@return {name: string, title: string, serves: string[]}[]
function mssp.services()
    return core.services()
end

--- The least number of like agents that meets the instance's deadline with this chance.
---@param instance mssp.Instance
---@param confidence number|string
---@param limits? mssp.Limits
---@return integer|false|nil count False if no number suffices.
---@return string? message
function mssp.least_agents(instance, confidence, limits)
    return require("mssp.sizing").least(instance, confidence, limits)
end

--- Whether the result shows that a strategy of the solver's kind has a value of at most `bound`.
---@param result mssp.Result
---@param bound string A fraction or a decimal, which is compared exactly.
---@param relation? "<="|"<"|">="|">" Asks instead whether the optimum stands so to the bound.
---@return "yes"|"no"|"unknown"|nil
---@return boolean|string too_close_or_message Whether it is unknown for lack of precision.
function mssp.verdict(result, bound, relation)
    if type(result) ~= "table" then
        error("expected a result of mssp.solve, not " .. type(result), 0)
    end
    return core.verdict(result.status, result.value, result.lower_bound, result.exact, bound,
        relation)
end

---@class mssp.Evaluation
---@field value number
---@field value_lower number
---@field exact? string
---@field chance? number
---@field value_at_risk? number
---@field interrupted boolean

--- Bounds a strategy's value for the instance's question. The bounds agree unless the work was cut
--- short.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param options? mssp.Options
---@return mssp.Evaluation?
---@return string? message
function mssp.evaluate(instance, strategy, options)
    local compiled <close>, progress = require("mssp.options").compile(options)
    if not (options and options.exact) then
        return core.evaluate(instance, strategy, compiled, progress)
    end
    local found, message = core.evaluate_exactly(instance, strategy, compiled, progress)
    if not found then
        return nil, message
    elseif instance:question().kind == "deadline" and not found.interrupted then
        found.chance = (core.evaluate(instance, strategy, compiled, progress) or {}).chance
    end
    return found
end

--- Runs the baselines, autohit, response and coorhit, and bounds the price of autonomy.
---@param instance mssp.Instance
---@param options? mssp.Options
---@return mssp.Comparison
function mssp.compare(instance, options)
    return require("mssp.compare").solvers(instance, options)
end

--- Estimates the value by sampling. A run that is cut off counts as `max_steps` long. Under a
--- deadline, runs are cut off there, and `mean` is their share.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param options? mssp.SimulationOptions
---@return mssp.Sample?
---@return string? message
function mssp.simulate(instance, strategy, options)
    return require "mssp.simulate"(instance, strategy, options)
end

--- What a strategy file says that it was made for.
---@class mssp.SavedQuestion: mssp.Question
---@field reward? string
---@field resolution? string

--- Reads a strategy file, unless it was made for another model.
---@param path string
---@param model mssp.Model
---@return mssp.Strategy?
---@return string? hash_or_message The hash of its instance, if the file records one.
---@return mssp.SavedQuestion? question Nil for the plain expected number of steps.
function mssp.load_strategy(path, model)
    return core.load_strategy(path, model)
end

--- Reads a strategy file, and makes again the instance that it was made for.
---@param path string
---@param model mssp.Model
---@return mssp.Instance?
---@return mssp.Strategy|string strategy_or_message
function mssp.restore(path, model)
    return require("mssp.restore").from_file(path, model)
end

--- What a strategy file records besides. A file of release 1.0 has only `model`.
---@class mssp.StrategyOrigin
---@field model string The model's hash.
---@field agents? mssp.AgentGroup[] As `mssp.instance` takes them.
---@field built_with? {constants: string, checker: string, exact: boolean} As `mssp.load` takes it.

--- Reads that record, for which it needs no model.
---@param path string
---@return mssp.StrategyOrigin?
---@return string? message
function mssp.strategy_origin(path)
    return core.strategy_origin(path)
end

--- An agent's way to a target if its gambles succeed, and what follows where one does not.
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

--- The chance that nobody has arrived, up to step or tick `steps`; for a profile, also each agent's own.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param steps integer
---@param limits? mssp.Limits
---@return mssp.Curve?
---@return (mssp.Curve[]|string)? each_or_message
function mssp.survival(instance, strategy, steps, limits)
    return require("mssp.parts").survival(instance, strategy, steps, limits)
end

--- A curve that no strategy's survival is below.
---@param instance mssp.Instance
---@param steps integer
---@param limits? mssp.Limits
---@return mssp.Curve?
---@return string? message
function mssp.survival_bound(instance, steps, limits)
    return require("mssp.parts").survival_bound(instance, steps, limits)
end

--- For every state as the start of all agents: one agent's optimum, the baseline and the floor.
---@param instance mssp.Instance Its agents must share their targets.
---@param limits? mssp.Limits
---@return mssp.StartValues?
---@return string? message
function mssp.values(instance, limits)
    return require("mssp.parts").values(instance, limits)
end

--- The disjoint union of models, with the labels start1, goal1, ... for each agent.
---@param kinds (mssp.Model|mssp.Kind)[]
---@return mssp.Model?
---@return string? message
function mssp.combine(kinds)
    return require("mssp.combine").models(kinds)
end

--- The profile in which one agent takes its best reply to the others, and whether that gains.
---@param instance mssp.Instance
---@param profile mssp.Strategy
---@param agent integer
---@param limits? mssp.Limits
---@return mssp.Strategy?
---@return boolean|string gained_or_message
function mssp.best_reply(instance, profile, agent, limits)
    return require("mssp.parts").best_reply(instance, profile, agent, limits)
end

--- AutoHit's objective, the sum of the first `horizon` terms of the survival, and its gradient.
---@param instance mssp.Instance
---@param logits number[][] For each agent, as in mssp.PlanSpec.
---@param horizon integer
---@param limits? mssp.Limits
---@return number?
---@return number[][]|string gradient_or_message
function mssp.gradient(instance, logits, horizon, limits)
    return require("mssp.parts").gradient(instance, logits, horizon, limits)
end

--- Runs those of an experiment's jobs that the store lacks, in a process on each core.
---@param experiment mssp.Experiment
---@param options? mssp.SweepOptions
---@return mssp.Tally?
---@return string? message
function mssp.sweep(experiment, options)
    return require("mssp.sweep").run(experiment, options)
end

--- An HTML page about a result, or about a strategy, which is then evaluated.
---@param instance mssp.Instance
---@param answer mssp.Result|mssp.Strategy
---@param options? mssp.ReportOptions
---@return string
function mssp.report(instance, answer, options)
    return require "mssp.report.instance"(instance, answer, options)
end

--- An HTML page about a sweep, or about every result in the store.
---@param store mssp.Store
---@param experiment? string
---@param options? mssp.SweepReportOptions
---@return string?
---@return string? message
function mssp.report_sweep(store, experiment, options)
    arguments.object(store, "mssp.Store")
    return require "mssp.report.sweep"(store, experiment, options)
end

--- The routes or the chance of arrival as SVG or PDF, or their data as CSV.
---@param instance mssp.Instance
---@param answer mssp.Result|mssp.Strategy
---@param options? mssp.FigureOptions
---@return string?
---@return string? message
function mssp.figure(instance, answer, options)
    return require("mssp.report.figure").of_instance(instance, answer, options)
end

--- A sweep's answers against a parameter that it varied, in the same formats.
---@param store mssp.Store
---@param experiment? string By default, every result in the store.
---@param options? mssp.SweepFigureOptions
---@return string?
---@return string? message
function mssp.figure_sweep(store, experiment, options)
    arguments.object(store, "mssp.Store")
    return require("mssp.report.figure").of_sweep(store, experiment, options)
end

--- Rows from a query as aligned text.
---@param rows mssp.Rows
---@return string
function mssp.format_rows(rows)
    local columns = arguments.table(arguments.table(rows, "the rows").columns, "their columns")
    return require("mssp.text").rows(rows, columns)
end

--- The MDP of all agents together, whose least value is the coordinated optimum.
---@param instance mssp.Instance
---@param options? mssp.JointOptions
---@return mssp.Model?
---@return string? message
function mssp.product(instance, options)
    return require("mssp.export").product(instance, options)
end

--- The Markov chain that a strategy induces on all agents together.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param options? mssp.JointOptions
---@return mssp.Model?
---@return string? message
function mssp.chain(instance, strategy, options)
    return require("mssp.export").chain(instance, strategy, options)
end

--- The chain of one agent of an autonomous profile, as if it were alone.
---@param instance mssp.Instance
---@param profile mssp.Strategy
---@param agent integer
---@param options? mssp.PlanChainOptions
---@return mssp.Model?
---@return string? message
function mssp.plan_chain(instance, profile, agent, options)
    return require("mssp.export").plan_chain(instance, profile, agent, options)
end

--- The value of all agents, from what a checker printed for the files of `export --curves`.
---@param logs string[]
---@param options? mssp.MultiplyOptions
---@return mssp.Multiplied?
---@return string? message
function mssp.multiply(logs, options)
    return require "mssp.multiply"(logs, options)
end

--- A strategy as CSV or for Graphviz.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param format "csv"|"dot"
---@return string?
---@return string? message
function mssp.format_strategy(instance, strategy, format)
    return require("mssp.export").strategy(instance, strategy, format)
end

--- Replaces a file atomically.
---@param path string
---@param content string
---@return true?
---@return string? message
function mssp.write_file(path, content)
    return core.write_file(path, content)
end

return mssp

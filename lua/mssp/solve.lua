--- Solving with the store as a cache.
local core = require "mssp.core"
local options = require "mssp.options"
local question = require "mssp.question"
local stored_bound = require "mssp.stored_bound"

local solve = {}

---@class mssp.Result
---@field status "optimal"|"feasible"|"limit"|"infinite"
---@field solver string The one that was chosen.
---@field method string What ran: that solver, or another that serves the question in its place.
---@field scope "all"|"autonomous"|"memoryless" The strategies that `lower_bound` holds for.
---@field instance string The hash of what was solved.
---@field reward? string The instance's, in whose unit the values are. Without one they are steps.
---@field tick number In that unit.
---@field strategy mssp.Strategy
---@field question mssp.QuestionKind
---@field deadline? number
---@field confidence? number
---@field cap? number
---@field cvar? number
---@field value_at_risk? number Under a cvar, the time at which its worst share of the runs begins.
---@field arrivals integer
---@field avoided? integer The number of states to avoid.
--- Under a deadline, the chance that someone arrives by it. If the status is "infinite", the best
--- chance of ever arriving.
---@field chance? number
---@field baseline_chance? number The same if each agent takes its fastest route on average.
---@field value number What the question minimises, at most; math.huge if infinite.
---@field value_lower number The same, at least.
---@field lower_bound number No strategy within `scope` does better.
---@field coordinated_bound number No strategy of any kind does better.
---@field stored_bound? number A higher lower bound that another result in the store has.
---@field stored_bound_solver? string
---@field gap number value / lower_bound - 1.
---@field rounded? true If some duration is no multiple of the tick.
---@field rounding number How much of value - lower_bound is due to rounding the durations.
---@field baseline number The value if each agent follows its own optimum.
---@field exact? string The value as a fraction, under the option `exact`.
---@field verdict? "yes"|"no"|"unknown" From `mssp.decide`.
---@field too_close? boolean Whether that is unknown for lack of precision.
---@field seconds number What the solver took, also if that was in an earlier run.
---@field work number
---@field cached boolean
---@field run? string Its key in the store.
---@field interrupted boolean Whether Ctrl-C stopped the solver.
---@field notes string[]
---@field warnings string[] Trouble with the store, which did not affect the answer.

---@param raw userdata
---@param solver string
---@param instance mssp.Instance
---@return mssp.Result
function solve.result_of(raw, solver, instance)
    local result, note = raw:fields()
    result.instance, result.tick = instance:hash(), instance:tick()
    question.label(result, instance)
    result.solver, result.notes, result.warnings = solver, { note }, {}
    result.gap = result.value <= result.lower_bound and 0.0 or result.value / result.lower_bound - 1
    result.cached, result.interrupted = false, false
    result.rounded = instance:is_rounded() or nil
    return result
end

---@param store mssp.Store
---@param run string
---@param tags string[]?
---@return any done
---@return string? message
function solve.tag(store, run, tags)
    if not tags or #tags == 0 then
        return true
    end
    return store:execute("INSERT OR IGNORE INTO tags SELECT ?, value FROM json_each(?)", run,
        require("mssp.json").encode(tags))
end

local function add_run(store, instance, result, tags)
    result.run = core.last_run(store)
    stored_bound.add(store, instance, result)
    local _, message = solve.tag(store, result.run, tags)
    result.warnings[#result.warnings + 1] = message and "the result was not tagged: " .. message
end

local function look_up(store, instance, compiled)
    if store then
        return core.find_result(store, instance, compiled)
    end
end

--- Once the store is open, nothing that goes wrong with it may cost the answer. One that cannot be
--- read is not written either, so that damage does not spread.
local function solve_with(store, instance, compiled, progress, given)
    local parameters = options.parameters(given.parameters)
    local found <close>, trouble = look_up(store, instance, compiled)
    if found then
        local result = solve.result_of(found, compiled:solver(), instance)
        result.cached = true
        add_run(store, instance, result, given.tags)
        if given.name or parameters then -- a read-only store may do without them
            core.put(store, instance, given.name, parameters, compiled, found)
        end
        return result
    end
    local raw <close>, interrupted = core.solve(instance, compiled, progress)
    if not raw then
        return nil, interrupted
    end
    local result = solve.result_of(raw, compiled:solver(), instance)
    result.interrupted = interrupted
    if store and not trouble then
        trouble = select(2, core.put(store, instance, given.name, parameters, compiled, raw))
    end
    if trouble then
        result.warnings[1] = "the result was not stored: " .. trouble
    elseif store then
        add_run(store, instance, result, given.tags)
    end
    return result
end

---@param instance mssp.Instance
---@param given mssp.Options?
---@param default_store mssp.Store|string|false
---@return mssp.Result?
---@return string? message
function solve.cached(instance, given, default_store)
    local compiled <close>, progress = options.compile(given)
    given = given or {}
    local store = given.store
    if store == nil then
        store = default_store
    end
    if type(store) ~= "string" then
        return solve_with(store, instance, compiled, progress, given)
    end
    local opened <close>, trouble = core.open_store(store)
    if not opened and given.store then
        return nil, trouble
    end
    local result, message = solve_with(opened, instance, compiled, progress, given)
    if result and not opened then
        table.insert(result.warnings, "the result was not stored: " .. trouble)
    end
    return result, message
end

return solve

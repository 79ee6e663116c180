--- Solving with the store as a cache.
local core = require "mssp.core"
local options = require "mssp.options"

local solve = {}

---@class mssp.Result
---@field status "optimal"|"feasible"|"limit"|"infinite"
---@field solver string
---@field strategy mssp.Strategy
---@field value number The strategy's expected steps, at most; math.huge if infinite.
---@field value_lower number The same, at least.
---@field lower_bound number No strategy of the solver's kind does better.
---@field coordinated_bound number No strategy of any kind does better.
---@field gap number value / lower_bound - 1.
---@field baseline number The value if each agent follows its own optimum.
---@field exact? string The value as a fraction, under the option `exact`.
---@field seconds number What the solver took, also if that was in an earlier run.
---@field work number
---@field cached boolean
---@field interrupted boolean Whether Ctrl-C stopped the solver.
---@field notes string[]
---@field warnings string[] Trouble with the store, which did not affect the answer.

local function to_result(raw, compiled)
    local result, note = raw:fields()
    result.solver, result.notes = compiled:solver(), { note }
    result.gap = result.value <= result.lower_bound and 0.0 or result.value / result.lower_bound - 1
    return result
end

--- Once the store is open, nothing that goes wrong with it may cost the answer.
local function solve_with(store, instance, compiled, progress, name)
    local warnings = {}
    if store then
        local found <close>, message = core.find_result(store, instance, compiled)
        if found then
            local result = to_result(found, compiled)
            result.cached, result.interrupted, result.warnings = true, false, warnings
            return result
        end
        warnings[1] = message and "the store could not be read: " .. message
    end
    local raw <close>, interrupted = core.solve(instance, compiled, progress)
    if not raw then
        return nil, interrupted
    end
    if store then
        local _, message = core.put_result(store, instance, compiled, raw, name)
        warnings[#warnings + 1] = message and "the result was not stored: " .. message
    end
    local result = to_result(raw, compiled)
    result.cached, result.interrupted, result.warnings = false, interrupted, warnings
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
        return solve_with(store, instance, compiled, progress, given.name)
    end
    local opened <close>, trouble = core.open_store(store)
    if not opened and given.store then
        return nil, trouble
    end
    local result, message = solve_with(opened, instance, compiled, progress, given.name)
    if result and not opened then
        table.insert(result.warnings, "the result was not stored: " .. trouble)
    end
    return result, message
end

return solve

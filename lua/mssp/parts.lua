--- Survival curves, and the parts that another solver can be made of.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local options = require "mssp.options"

local parts = {}

---@class mssp.Limits
---@field time_limit? number
---@field memory_limit? integer
---@field threads? integer
---@field progress? fun(progress: mssp.Progress): boolean?

--- At index t, from 0, the chance of not having arrived after t steps, or with a reward t ticks.
---@alias mssp.Curve table<integer, number>

local function compile(limits)
    return options.compile(
        arguments.check(limits, { "time_limit", "memory_limit", "threads", "progress" }))
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param steps integer
---@param limits mssp.Limits?
---@param joint_only? boolean Leave out the agents' own curves, of which there may be a million.
---@return mssp.Curve?
---@return (mssp.Curve[]|string)? each_or_message
function parts.survival(instance, strategy, steps, limits, joint_only)
    arguments.check_fit(instance, strategy)
    local compiled <close>, progress = compile(limits)
    return core.survival(instance, strategy, compiled, progress, steps, joint_only)
end

---@param instance mssp.Instance
---@param steps integer
---@param limits mssp.Limits?
---@return mssp.Curve?
---@return string? message
function parts.survival_bound(instance, steps, limits)
    local compiled <close>, progress = compile(limits)
    return core.survival_bound(instance, compiled, progress, steps)
end

---@param instance mssp.Instance
---@param profile mssp.Strategy
---@param agent integer
---@param limits mssp.Limits?
---@return mssp.Strategy?
---@return boolean|string gained_or_message
function parts.best_reply(instance, profile, agent, limits)
    arguments.check_fit(instance, profile)
    local compiled <close>, progress = compile(limits)
    return core.best_reply(instance, profile, compiled, progress, agent)
end

---@param instance mssp.Instance
---@param logits number[][]
---@param horizon integer
---@param limits mssp.Limits?
---@return number?
---@return number[][]|string gradient_or_message
function parts.gradient(instance, logits, horizon, limits)
    local compiled <close>, progress = compile(limits)
    return core.gradient(instance, compiled, progress, logits, horizon)
end

--- Each column is indexed by the state, from 0.
---@class mssp.StartValues
---@field optimum table<integer, number> Of one agent.
---@field baseline table<integer, number>
---@field floor table<integer, number>
---@field error number The share by which a baseline may be too high, or a floor too low.

---@param instance mssp.Instance
---@param limits mssp.Limits?
---@return mssp.StartValues?
---@return string? message
function parts.values(instance, limits)
    local compiled <close>, progress = compile(limits)
    return core.start_values(instance, compiled, progress)
end

--- The column `optimum` of parts.values(), which is quicker alone.
---@param instance mssp.Instance
---@return table<integer, number>?
function parts.optimum_values(instance)
    local compiled <close>, progress = compile(nil)
    local values = core.start_values(instance, compiled, progress, true)
    return values and values.optimum
end

return parts

--- What mssp hands back: joint models for a model checker, and strategies for other tools.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local options = require "mssp.options"

local export = {}

---@class mssp.JointOptions
---@field symmetric? boolean Merge states that differ only in the order of interchangeable agents.
---@field elapsed? boolean Build a finite deadline in, so that only an arrival in time reaches "goal".
---@field time_limit? number
---@field memory_limit? integer
---@field progress? fun(progress: mssp.Progress): boolean?

local function limits_of(given)
    given = arguments.check(given,
        { "symmetric", "elapsed", "time_limit", "memory_limit", "progress" })
    local compiled, progress = options.compile { time_limit = given.time_limit,
        memory_limit = given.memory_limit, progress = given.progress }
    return compiled, progress, arguments.flag(given, "symmetric"), arguments.flag(given, "elapsed")
end

---@param instance mssp.Instance
---@param given mssp.JointOptions?
---@return mssp.Model?
---@return string? message
function export.product(instance, given)
    return core.product(instance, limits_of(given))
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param given mssp.JointOptions?
---@return mssp.Model?
---@return string? message
function export.chain(instance, strategy, given)
    return core.chain(instance, strategy, limits_of(given))
end

---@class mssp.PlanChainOptions
---@field horizon? integer With a reward, the last tick of arrival that gets a label; by default 0.
---@field time_limit? number
---@field memory_limit? integer
---@field progress? fun(progress: mssp.Progress): boolean?

---@param instance mssp.Instance
---@param profile mssp.Strategy
---@param agent integer
---@param given mssp.PlanChainOptions?
---@return mssp.Model?
---@return string? message
function export.plan_chain(instance, profile, agent, given)
    given = arguments.check(given, { "horizon", "time_limit", "memory_limit", "progress" })
    local compiled <close>, progress = options.compile { time_limit = given.time_limit,
        memory_limit = given.memory_limit, progress = given.progress }
    return core.plan_chain(instance, profile, compiled, progress, agent, given.horizon or 0)
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param format "csv"|"dot"
---@return string?
---@return string? message
function export.strategy(instance, strategy, format)
    arguments.check_fit(instance, strategy)
    if format == "csv" then
        return require "mssp.export.csv"(instance, strategy)
    elseif format == "dot" then
        return require "mssp.export.graphviz"(instance, strategy)
    end
    error(('the format must be "csv" or "dot", not %s'):format(format), 0)
end

return export

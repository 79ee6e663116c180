--- How many like agents it takes to meet a deadline with a given confidence.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local options = require "mssp.options"
local question = require "mssp.question"

local sizing = {}

--- The least number of agents like those of an instance with a deadline.
---@param instance mssp.Instance
---@param confidence number|string
---@param limits mssp.Limits?
---@return integer|false|nil count False if no number suffices.
---@return string? message
function sizing.least(instance, confidence, limits)
    arguments.object(instance, "mssp.Instance")
    local compiled <close>, progress = options.compile(
        arguments.check(limits, { "time_limit", "memory_limit", "threads", "progress" }))
    return core.least_agents(instance, compiled, progress,
        question.spell(confidence, "the confidence"))
end

--- The same clock and question for `count` agents like the first, with at most that many arrivals.
---@param instance mssp.Instance
---@param count integer
---@return mssp.Instance?
---@return string? message
function sizing.resized(instance, count)
    if count > core.max_agents then
        return nil, ("that takes %d agents, but an instance has at most %d"):format(count,
            core.max_agents)
    end
    local model <close> = instance:model()
    local spec = question.spec_of(instance:question())
    spec.agents, spec.from, spec.to = count, instance:start(1), instance:targets(1)
    spec.arrivals = spec.arrivals and math.min(spec.arrivals, count)
    spec.reward, spec.resolution = instance:reward(), instance:resolution()
    return require("mssp").instance(model, spec)
end

--- The question of `spec` for just as many agents as its arrivals take, unless there are more.
---@param instance mssp.Instance
---@param spec mssp.QuestionSpec
---@param prefix? string As for `question.apply`.
---@return mssp.Instance?
---@return string? message
function sizing.fewest(instance, spec, prefix)
    if spec.arrivals == "all" then
        error("a deadline with a confidence decides the number of agents, so the arrivals must be "
            .. 'a number, not "all"', 0)
    end
    local count = math.type(spec.arrivals) and math.tointeger(spec.arrivals) or 1
    if count <= instance:agents() or #require("mssp.instance").groups(instance) > 1 then
        return question.apply(instance, spec, prefix)
    end
    local enough <close>, message = sizing.resized(instance, count)
    if not enough then
        return nil, message
    end
    return question.apply(enough, spec, prefix)
end

--- The instance with the least number of agents that suffices.
---@param instance mssp.Instance
---@param confidence number|string
---@return mssp.Instance?
---@return string? message
function sizing.sufficient(instance, confidence)
    local count, message = sizing.least(instance, confidence)
    if not count then
        return nil, message or "no number of agents suffices: none can arrive by the deadline, or "
            .. "the confidence is 1 and none is sure to"
    end
    return sizing.resized(instance, count)
end

return sizing

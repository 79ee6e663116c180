--- Estimating a strategy's value by sampling. The library samples times of arrival, so the chance of
--- missing a deadline is the share of the runs that are cut off at it.
local arguments = require "mssp.arguments"
local compile = require("mssp.options").compile
local core = require "mssp.core"
local question = require "mssp.question"

local MOST_TICKS = 0xFFFFFFFF

---@class mssp.SimulationOptions
---@field runs? integer
---@field max_steps? integer
---@field seed? integer
---@field time_limit? number
---@field progress? fun(progress: mssp.Progress): boolean?

---@class mssp.Sample
---@field mean number
---@field standard_error number
---@field runs integer Fewer than were asked for if the simulation was stopped.
---@field cut_off integer
---@field interrupted? true If Ctrl-C stopped it.

local function sample_times(instance, strategy, options, max_steps)
    local limits <close>, progress =
        compile { time_limit = options.time_limit, progress = options.progress }
    return core.simulate(instance, strategy, limits, progress, options.runs or 10000, max_steps,
        options.seed or 1)
end

local function sample_misses(instance, strategy, options)
    local ticks = question.deadline_ticks(instance)
    if instance:is_rounded() then
        return nil, "a deadline cannot be simulated with durations that are rounded to ticks"
    elseif ticks < 1 or ticks > MOST_TICKS then
        return nil,
            ("only a deadline of 1 to %d steps or ticks can be simulated"):format(MOST_TICKS)
    end
    local timeless <close> = assert(question.of_kind(instance, {}))
    local sample, message = sample_times(timeless, strategy, options, ticks)
    if not sample then
        return nil, message
    end
    sample.mean = sample.cut_off / sample.runs
    sample.standard_error = sample.runs == 1 and math.huge
        or math.sqrt(sample.mean * (1 - sample.mean) / (sample.runs - 1))
    return sample
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param options? mssp.SimulationOptions
---@return mssp.Sample?
---@return string? message
return function(instance, strategy, options)
    arguments.object(instance, "mssp.Instance")
    options = arguments.check(options, { "runs", "max_steps", "seed", "time_limit", "progress" })
    local kind = instance:question().kind
    if kind == "confidence" then
        return nil, "a confidence cannot be simulated; give its answer as a deadline instead"
    elseif kind == "deadline" then
        return sample_misses(instance, strategy, options)
    end
    return sample_times(instance, strategy, options, options.max_steps or 100000)
end

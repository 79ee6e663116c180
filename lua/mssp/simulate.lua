--- Estimating a strategy's value by sampling. The library samples times of arrival, so the chance of
--- missing a deadline is the share of the runs that are cut off at it.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local question = require "mssp.question"

local MOST_TICKS = 0xFFFFFFFF

local function sample_misses(instance, strategy, runs, seed)
    local ticks = question.deadline_ticks(instance)
    if instance:is_rounded() then
        return nil, "a deadline cannot be simulated with durations that are rounded to ticks"
    elseif ticks < 1 or ticks > MOST_TICKS then
        return nil,
            ("only a deadline of 1 to %d steps or ticks can be simulated"):format(MOST_TICKS)
    end
    local timeless <close> = assert(question.apply(instance, { avoid = instance:question().avoid }))
    local sample, message = core.simulate(timeless, strategy, runs, ticks, seed)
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
---@param options? {runs: integer?, max_steps: integer?, seed: integer?}
---@return {mean: number, standard_error: number, runs: integer, cut_off: integer}?
---@return string? message
return function(instance, strategy, options)
    arguments.object(instance, "mssp.Instance")
    options = arguments.check(options, { "runs", "max_steps", "seed" })
    local kind, runs, seed = instance:question().kind, options.runs or 10000, options.seed or 1
    if kind == "confidence" then
        return nil, "a confidence cannot be simulated; give its answer as a deadline instead"
    elseif kind == "deadline" then
        return sample_misses(instance, strategy, runs, seed)
    end
    return core.simulate(instance, strategy, runs, options.max_steps or 100000, seed)
end

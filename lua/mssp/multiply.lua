--- The value of independent agents, from the curves that a checker computed for each. The chance
--- that nobody has arrived is the product of the agents' own, and the expected time is its sum.
--- This uses nothing of the solvers, and is short so that it can be read before it is trusted.
local arguments = require "mssp.arguments"
local log = require "mssp.export.log"

---@class mssp.MultiplyOptions
---@field counts? integer[] The agents that follow each curve; by default one.
---@field tick? number The time that one tick of the curves stands for; by default 1.
---@field deadline? number At most one of these three; by default, the expected time.
---@field confidence? number
---@field cap? number
---@field names? string[] What messages call the logs.

---@class mssp.Multiplied
---@field value number The question's value is at most this, up to the checker's own error.
---@field value_lower number And at least this.
---@field chance? number For a deadline, 1 - value.
---@field error? number For a deadline, how far the checker's error may have moved the value.
---@field horizon? integer The last tick of the curves.

--- The share by which a chance from a checker may be off.
local CHECKER_ERROR = 1e-9

--- The chance that nobody has arrived, leaving out one agent of `except`.
local function nobody(plans, except)
    local product = 1.0
    for _, plan in ipairs(plans) do
        product = product * plan.unarrived ^ (plan.count - (plan == except and 1 or 0))
    end
    return product
end

--- The same if the checker erred by all that it may, upwards for a `sign` of 1 and downwards for -1.
local function nobody_at_worst(plans, sign)
    local product = 1.0
    for _, plan in ipairs(plans) do
        local moved = plan.unarrived + sign * CHECKER_ERROR * (1 - plan.unarrived)
        product = product * math.max(0, moved) ^ plan.count
    end
    return product
end

local function move_to(plans, tick)
    for _, plan in ipairs(plans) do
        plan.unarrived = math.max(0, 1 - (plan.curve.by[tick] or 1 - (plan.unarrived or 1)))
    end
end

--- What is left after the horizon is at most one agent's own remaining time, times the chance that
--- no other has arrived. For one agent it is just that, and if all of those are infinite so is it.
local function rest_of_sum(plans, agents)
    local upper, is_infinite = math.huge, true
    for _, plan in ipairs(plans) do
        local mean = plan.curve.mean or math.huge
        is_infinite = is_infinite and plan.curve.mean == math.huge
        if mean < math.huge then
            upper = math.min(upper, math.max(0, mean - plan.time) * nobody(plans, plan))
        end
    end
    return (is_infinite or agents == 1 and upper < math.huge) and upper or 0, upper
end

local function expected_time(plans, asked, horizon)
    local sum, cap = 0.0, asked.cap or math.huge
    for tick = 0, horizon do
        move_to(plans, tick)
        sum = sum + nobody(plans) * math.max(0, math.min(asked.tick, cap - tick * asked.tick))
        for _, plan in ipairs(plans) do
            plan.time = (plan.time or 0) + plan.unarrived * asked.tick
        end
    end
    local lower, upper = rest_of_sum(plans, asked.agents)
    if asked.cap then
        lower = 0
        upper = math.min(upper, nobody(plans) * math.max(0, cap - (horizon + 1) * asked.tick))
    end
    return { value = sum + upper, value_lower = sum + lower, horizon = horizon }
end

--- Where the chance is too close to the confidence for the checker's digits, that leaves an interval.
local function time_for_confidence(plans, asked, horizon)
    local possible, sure
    for tick = 0, horizon do
        move_to(plans, tick)
        possible = possible or nobody_at_worst(plans, -1) <= 1 - asked.confidence and tick
        sure = sure or nobody_at_worst(plans, 1) <= 1 - asked.confidence and tick
    end
    return { value = sure and sure * asked.tick or math.huge,
        value_lower = (possible or horizon + 1) * asked.tick, horizon = horizon }
end

local function chance_of_missing(plans, asked)
    local last = asked.deadline / asked.tick * (1 + 1e-10) // 1
    for _, plan in ipairs(plans) do
        local curve = plan.curve
        local arrived = asked.deadline == math.huge and curve.ever or curve.by[last]
        if not arrived then
            return nil, plan.name .. " lacks the chance of arriving by this deadline"
        end
        plan.unarrived = math.max(0, 1 - arrived)
    end
    local value = nobody(plans)
    return { value = value, value_lower = value, chance = 1 - value, error = math.max(
        nobody_at_worst(plans, 1) - value, value - nobody_at_worst(plans, -1)) }
end

local function check_options(given, count)
    local asked = arguments.copy(
        arguments.check(given, { "counts", "tick", "deadline", "confidence", "cap", "names" }))
    local questions = 0
    for _, key in ipairs { "tick", "deadline", "confidence", "cap" } do
        if asked[key] ~= nil and not (type(asked[key]) == "number" and asked[key] >= 0) then
            error(("the %s must be a number that is not negative"):format(key), 0)
        end
        questions = questions + (key ~= "tick" and asked[key] and 1 or 0)
    end
    asked.tick = asked.tick or 1
    if questions > 1 or asked.tick == 0 or asked.tick == math.huge then
        error("give a positive tick, and at most one of a deadline, a confidence and a cap", 0)
    elseif count == 0 or asked.counts and #arguments.list(asked.counts, "counts") ~= count then
        error("give at least one log, and one count for each", 0)
    end
    return asked
end

---@param logs string[] What the checker printed for each plan.
---@param given? mssp.MultiplyOptions
---@return mssp.Multiplied?
---@return string? message
return function(logs, given)
    local asked = check_options(given, #arguments.list(logs, "the logs"))
    if asked.confidence and not (asked.confidence > 0 and asked.confidence <= 1) then
        return nil, "a confidence must be above 0 and at most 1"
    end
    local plans, horizon = {}, math.maxinteger
    asked.agents = 0
    for i, text in ipairs(logs) do
        local name, count = (asked.names or {})[i] or "log " .. i, (asked.counts or {})[i] or 1
        if type(text) ~= "string" or math.type(count) ~= "integer" or count < 1 then
            error("each log must be a string, and each count a whole number from 1", 0)
        end
        local curve, message = log.curve(text)
        if not curve or not (asked.deadline or curve.is_whole) then
            return nil, ("%s: %s"):format(name, message or "it lacks a part of the curve")
        end
        plans[i], asked.agents = { name = name, count = count, curve = curve }, asked.agents + count
        horizon = math.min(horizon, curve.horizon or horizon)
    end
    return (asked.deadline and chance_of_missing or asked.confidence and time_for_confidence
        or expected_time)(plans, asked, horizon)
end

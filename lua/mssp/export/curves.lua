--- What a checker is asked about each plan's own chain, so that `mssp.multiply` can give the value.
--- A property's name says what it is: "by_7" and "at_7" are the chances of arriving by and at tick 7,
--- "mean" is the expected time, and "ever" the chance of arriving at all.
local need = require("mssp.arguments").need
local parts = require "mssp.parts"
local question = require "mssp.question"
local runs = require("mssp.instance").runs

local curves = {}

--- The curves end where nobody has arrived with less than this chance, or at the latest here.
local NEGLIGIBLE, LONGEST = 1e-10, 20000

--- Checkers read a bound on the steps as a 32-bit integer.
local MOST_STEPS = 0x7FFFFFFF

--- One entry for the agents that share a plan, a start and targets, with the first of them.
---@param instance mssp.Instance
---@param profile mssp.Strategy
---@return {agent: integer, count: integer}[]
function curves.plans(instance, profile)
    local plans, known = {}, {}
    for first, last in runs(instance, profile) do
        local key = ("%d %d %d"):format(profile:plan(first).id, instance:start(first),
            instance:team(first))
        if not known[key] then
            known[key] = { agent = first, count = 0 }
            plans[#plans + 1] = known[key]
        end
        known[key].count = known[key].count + last - first + 1
    end
    return plans
end

local function until_negligible(instance, profile, longest, limits)
    local plain <close> = need(question.of_kind(instance, {}))
    local length = 64
    while true do
        length = math.min(4 * length, longest)
        local joint = need(parts.survival(plain, profile, length, limits(), true))
        for tick = 0, length do
            if joint[tick] < NEGLIGIBLE or tick == longest then
                return tick
            end
        end
    end
end

--- The last tick that the curves must cover; nil for an infinite deadline.
---@param instance mssp.Instance
---@param profile mssp.Strategy
---@param value number The profile's.
---@param limits fun(): mssp.Limits
---@return integer?
function curves.horizon(instance, profile, value, limits)
    local asked, tick = instance:question(), instance:tick()
    if asked.kind == "deadline" then
        return asked.number < math.huge
            and math.tointeger(math.min(question.deadline_ticks(instance), MOST_STEPS)) or nil
    elseif asked.kind == "time" and (instance:agents() == 1 or value == math.huge) then
        return 0 -- the means say it all
    end
    local last = asked.kind == "confidence" and value or asked.number or math.huge
    return until_negligible(instance, profile,
        math.tointeger(math.ceil(math.min(last / tick, LONGEST))), limits)
end

local function chance(name, bound, label)
    return ('"%s": P=? [ F%s "%s" ];'):format(name, bound and "<=" .. bound or "", label)
end

--- With durations the chain has a label for each tick at which the agent may arrive.
local function add_curve(lines, chain, horizon, whole)
    local is_timed = chain:labelled("timely") ~= nil
    for tick = 0, whole and horizon or -1 do
        lines[#lines + 1] = is_timed and chain:labelled("t" .. tick)
            and chance("at_" .. tick, nil, "t" .. tick)
            or not is_timed and tick < horizon and chance("by_" .. tick, tick, "goal") or nil
    end
    lines[#lines + 1] = is_timed and chance("by_" .. horizon, nil, "timely")
        or chance("by_" .. horizon, horizon, "goal")
end

--- A properties file for PRISM and Storm.
---@param chain mssp.Model From `mssp.plan_chain` with this horizon.
---@param kind mssp.QuestionKind
---@param horizon integer?
---@return string
function curves.properties(chain, kind, horizon)
    local lines = {}
    if kind == "time" or kind == "cap" then
        lines[1] = '"mean": R=? [ F "goal" ];'
    end
    if horizon then
        add_curve(lines, chain, horizon, kind ~= "deadline")
    else
        lines[1] = chance("ever", nil, "goal")
    end
    return table.concat(lines, "\n") .. "\n"
end

return curves

--- What a report knows about one instance: the strategy, its value, and the baseline.
local arguments = require "mssp.arguments"
local mssp = require "mssp"
local question = require "mssp.question"
local text = require "mssp.text"
local wording = require "mssp.wording"

local solved = {}

solved.BASELINE = "Baseline: each agent on its own optimal route"

---@class mssp.Solved
---@field instance mssp.Instance
--- For a strategy that was only evaluated, it has no status, solver or bounds.
---@field result mssp.Result
---@field baseline? mssp.Result Of the solver `lp`.
---@field baseline_failure? string
---@field limits fun(): mssp.Limits Those that are left for the next piece of work.

local DEFAULT_SECONDS = 60

--- Under a deadline or a confidence, an agent's own optimum is that for the expected time.
local function baseline_of(instance, limits)
    local on_average <close> = question.is_about_chance(instance:question().kind)
        and question.of_kind(instance, {}) or nil
    return mssp.solve(on_average or instance, { solver = "lp", store = false,
        time_limit = limits.time_limit, memory_limit = limits.memory_limit })
end

--- What `mssp.evaluate` found, with the fields of a result that need no solver.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param found table
---@return mssp.Result
function solved.evaluated(instance, strategy, found)
    found.strategy, found.instance, found.tick = strategy, instance:hash(), instance:tick()
    found.notes = found.notes or {}
    return question.label(found, instance)
end

---@param instance mssp.Instance
---@param answer mssp.Result|mssp.Strategy
---@param options mssp.ReportOptions
---@return mssp.Solved
function solved.of(instance, answer, options)
    local limits = require("mssp.options").share_limits {
        time_limit = options.time_limit or DEFAULT_SECONDS, memory_limit = options.memory_limit }
    if type(answer) == "userdata" then
        arguments.check_fit(instance, answer)
        answer = solved.evaluated(instance, answer,
            arguments.need(mssp.evaluate(instance, answer, limits())))
    end
    arguments.check_fit(instance, arguments.table(answer, "the result").strategy)
    if answer.instance ~= instance:hash() then
        error("the result is for other starts or targets than the instance has, or another "
            .. "question", 0)
    end
    local result, baseline, failure = arguments.copy(answer), baseline_of(instance, limits())
    if baseline and not result.baseline then
        local found = mssp.evaluate(instance, baseline.strategy, limits()) or {}
        if not wording.is_value_unknown(found) then
            result.baseline, result.baseline_chance = found.value, found.chance
        end
    end
    return { instance = instance, result = result, baseline = baseline, baseline_failure = failure,
        limits = limits }
end

--- Whether the value is only a bound on the strategy's, as after rounding or an early stop.
---@param result mssp.Result
---@return boolean
function solved.is_loose(result)
    return result.value_lower < result.value * (1 - 1e-6) and result.value < math.huge
end

--- "3 agents; K=2, p=0.5".
---@param subject mssp.Solved
---@return string
function solved.setting(subject)
    local model <close> = subject.instance:model()
    local constants = (model:built_with() or {}).constants or ""
    return text.count(subject.instance:agents(), "agent")
        .. (constants ~= "" and "; " .. constants:gsub(", *", ", ") or "")
end

local function rounded_figure(result, value, chance)
    if result.question == "deadline" then
        chance = chance or 1 - value
        return chance < 0.9999 and text.number(100 * chance, 4) .. "%"
            or wording.chance(chance, value)
    end
    return result.question == "confidence" and wording.time(value, result.reward)
        or text.number(value, value < 1e4 and 4 or 7)
end

--- The setting, the question and the answer, for a figure that stands alone.
---@param subject mssp.Solved
---@return string
function solved.sentence(subject)
    local result = subject.result
    local hedge = not solved.is_loose(result) and ""
        or result.question == "deadline" and "at least " or "at most "
    return ("%s. %s: %s%s%s."):format(solved.setting(subject),
        solved.capitalised(wording.question(result)), hedge,
        wording.is_value_unknown(result) and "unknown"
        or rounded_figure(result, result.value, result.chance),
        result.baseline and (" (baseline: %s)"):format(
            (result.status == "limit" or result.rounded) and wording.baseline(result)
            or rounded_figure(result, result.baseline, result.baseline_chance)) or "")
end

--- "expected minutes", or "expected time" if the reward's name is no unit.
---@param reward string?
---@return string
function solved.expected(reward)
    local unit = text.unit(reward)
    return "expected " .. (unit == "time units" and "time" or unit)
end

--- With a capital first letter, in any locale.
---@param phrase string
---@return string
function solved.capitalised(phrase)
    return (phrase:gsub("^[a-z]", function(letter)
        return string.char(letter:byte() - 32)
    end))
end

return solved

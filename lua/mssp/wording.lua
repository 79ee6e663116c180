--- How a text for a person speaks of a question and its answer. `value` is what is minimised, but
--- under a deadline people think of its complement, the chance of arriving.
local text = require "mssp.text"

local wording = {}

--- The fields that `question.label` adds, with the reward's name.
---@class mssp.Asked
---@field question? mssp.QuestionKind
---@field deadline? number
---@field confidence? number
---@field cap? number
---@field cvar? number
---@field arrivals? integer|string A word may stand for numbers that differ, such as "all".
---@field avoided? integer
---@field reward? string

wording.BASELINE = "every agent took its fastest route on average"

--- A chance in percent, which reads 100% only if it is certain.
---@param chance number
---@param complement? number 1 - chance, if that is known more precisely.
---@return string
function wording.chance(chance, complement)
    local spelled = text.number(100 * chance)
    return spelled == "100" and (complement or 1 - chance) > 0 and "over 99.99999%"
        or spelled .. "%"
end

--- "1 step", "2.5 minutes".
---@param time number
---@param reward string?
---@return string
function wording.time(time, reward)
    return time == math.huge and "infinite" or time == 1 and not reward and "1 step"
        or ("%s %s"):format(text.number(time, 10), text.unit(reward))
end

--- "within 20 minutes", or "at all" for an infinite deadline.
---@param asked mssp.Asked
---@return string
function wording.within(asked)
    return asked.deadline == math.huge and "at all"
        or "within " .. wording.time(asked.deadline, asked.reward)
end

local function needs_several(asked)
    return (asked.arrivals or 1) ~= 1
end

--- "someone arrives" or "3 agents arrive", for the form "arrives"; likewise for "has arrived".
---@param asked mssp.Asked
---@param verb "arrives"|"ever arrives"|"has arrived"
---@return string
function wording.enough(asked, verb)
    return not needs_several(asked) and "someone " .. verb
        or ("%s agents %s"):format(asked.arrivals, verb:gsub("s$", ""):gsub("^has", "have"))
end

--- The opposite: "nobody arrives" or "fewer than 3 agents arrive". With "does", it follows `enough`.
---@param asked mssp.Asked
---@param verb "arrives"|"has arrived"|"does"
---@return string
function wording.too_few(asked, verb)
    return not needs_several(asked) and "nobody " .. verb
        or verb == "does" and "fewer do" or "fewer than " .. wording.enough(asked, verb)
end

--- "to the first arrival", or "until 3 agents have arrived".
---@param asked mssp.Asked
---@return string
function wording.until_end(asked)
    return needs_several(asked) and "until " .. wording.enough(asked, "has arrived")
        or "to the first arrival"
end

--- What is asked for, as a noun phrase without an article.
---@param asked mssp.Asked
---@return string
function wording.question(asked)
    local unit = text.unit(asked.reward)
    local phrase =
        ("expected %s %s"):format(unit == "time units" and "time" or unit, wording.until_end(asked))
    if asked.question == "deadline" then
        phrase = ("chance that %s %s"):format(wording.enough(asked, "arrives"),
            wording.within(asked))
    elseif asked.question == "confidence" then
        phrase = ("time by which %s with a chance of %s"):format(
            wording.enough(asked, "has arrived"), wording.chance(asked.confidence))
    elseif asked.question == "cvar" then
        phrase = ("%s, in the worst %s of the runs"):format(phrase, wording.chance(asked.cvar))
    elseif asked.question == "cap" then
        phrase = ("%s, capped at %s"):format(phrase, text.number(asked.cap, 10))
    end
    return asked.avoided and ("%s, avoiding %s"):format(phrase, text.count(asked.avoided, "state"))
        or phrase
end

--- Whether the work stopped before it found any finite bound on a value that may well be finite.
---@param answer {value: number, value_lower: number?}
---@return boolean
function wording.is_value_unknown(answer)
    return answer.value == math.huge and (answer.value_lower or math.huge) < math.huge
end

--- The same for the baseline, which has no lower bound to tell by.
---@param result {status: string?, baseline: number?}
---@return boolean
function wording.is_baseline_unknown(result)
    return result.status == "limit" and result.baseline == math.huge
end

--- The figure that answers the question.
---@param answer mssp.Asked|{value: number, value_lower: number?, chance: number?}
---@return string
function wording.figure(answer)
    if answer.question == "deadline" then
        return wording.chance(answer.chance or 1 - answer.value, answer.value)
    end
    return wording.is_value_unknown(answer) and "unknown"
        or answer.question == "confidence" and wording.time(answer.value, answer.reward)
        or text.number(answer.value)
end

--- The same for the baseline. After a limit, or with rounded durations, only one bound is known.
---@param result mssp.Result
---@return string
function wording.baseline(result)
    if wording.is_baseline_unknown(result) then
        return "unknown"
    end
    local is_bound = result.status == "limit" or result.rounded and not result.exact
    local hedge = (not is_bound or result.baseline == math.huge) and ""
        or result.question == "deadline" and "at least " or "at most "
    return hedge .. wording.figure { question = result.question, reward = result.reward,
        value = result.baseline, chance = result.baseline_chance }
end

--- What would narrow a result's gap: "resolution" if most of it is due to rounded durations, or else
--- "prove" if that option applies.
---@param result mssp.Result|{agents: integer}
---@return "resolution"|"prove"|nil
function wording.remedy(result)
    if result.status ~= "feasible" then
        return nil
    elseif (result.rounding or 0) > (result.value - result.lower_bound) / 2 then
        return "resolution"
    end
    local can_prove = result.method == "response" and (result.agents > 1 or result.cvar)
    return can_prove and "prove" or nil
end

--- Why there is no finite answer, and what to ask instead.
---@param result mssp.Result
---@return string[] sentences
function wording.infinite(result)
    local lines = { result.question == "confidence"
        and "No strategy reaches that chance in a bounded time."
        or ("No strategy makes sure that %s."):format(
            needs_several(result) and wording.enough(result, "arrives") or "an agent arrives") }
    lines[#lines + 1] = result.chance
        and ("The best chance that %s is %s."):format(wording.enough(result, "ever arrives"),
            wording.chance(result.chance, result.question ~= "confidence" and 1 or nil))
    lines[#lines + 1] = result.chance ~= 0 and "--deadline T, or inf, maximises the chance of "
        .. "arriving by T; --cap T counts a later arrival, or none, as T."
        or (needs_several(result) and "Too few agents can reach a target"
            or "No target can be reached")
        .. ", so --deadline and --cap have nothing to gain either."
    return lines
end

--- The answer to a deadline with a confidence.
---@param answer mssp.Asked|{agents_needed: any}
---@return string
function wording.agents_needed(answer)
    local aim = ("a chance of %s that %s %s"):format(wording.chance(answer.confidence),
        wording.enough(answer, "arrives"), wording.within(answer))
    return math.type(answer.agents_needed)
        and ("Agents needed for %s: %d"):format(aim, answer.agents_needed)
        or ("No number of agents suffices for %s."):format(aim)
end

return wording

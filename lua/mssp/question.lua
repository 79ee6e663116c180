--- What is asked of an instance: the expected time, a cap on it, a deadline, a confidence or a
--- cvar; of how many arrivals; and the states to avoid.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local text = require "mssp.text"

local question = {}

---@alias mssp.QuestionKind "time"|"cap"|"deadline"|"confidence"|"cvar"

---@class mssp.Question
---@field kind mssp.QuestionKind
---@field number? number The cap, the deadline, the confidence or the share of a cvar.
---@field exact? string The same as "n/d", "n" or "inf".
---@field avoid integer[]
---@field arrivals? integer If more than one is needed.

--- A number is a Lua number, or a string with a decimal or a fraction. Times are in steps, or in
--- the reward's unit.
---@class mssp.QuestionSpec
---@field deadline? number|string Minimise the chance that nobody has arrived by then; may be "inf".
---@field confidence? number|string Minimise the time by which someone has arrived with this chance.
---@field cap? number|string A later arrival, or none, counts as this time.
---@field cvar? number|string Minimise the mean of this worst share of the times.
---@field arrivals? integer|"all" The question is about the time when so many agents have arrived.
---@field avoid? mssp.States An agent that enters one of these, not being its target, is lost.

local KINDS = { "deadline", "confidence", "cap", "cvar" }

--- A number as the library reads it, so that 0.1 stands for 1/10.
---@param number number|string
---@param what string
---@return string
function question.spell(number, what)
    if type(number) == "number" then
        return number == math.huge and "inf" or text.exact(number)
    end
    return type(number) == "string" and number
        or error(("%s must be a number or a string, not %s"):format(what, type(number)), 0)
end

local function kind_of(spec, prefix)
    local found
    for _, kind in ipairs(KINDS) do
        if spec[kind] ~= nil and found then
            error(("%s%s and %s%s ask different questions"):format(prefix, found, prefix, kind), 0)
        end
        found = spec[kind] ~= nil and kind or found
    end
    return found
end

local function avoided(instance, states, name)
    if type(states) ~= "string" then
        return type(states) == "number" and { states } or arguments.list(states or {}, name)
    end
    local model <close> = instance:model()
    local selected, message = model:select(states)
    return selected, message and ("%s: %s"):format(name, message)
end

local function arrivals_of(instance, given, name)
    if given == "all" then
        return instance:agents()
    end
    local count = given == nil and 1 or type(given) == "number" and math.tointeger(given)
    return count and count >= 1 and count or error(
        ('%s must be a whole number from 1, or "all", not %s'):format(name, tostring(given)), 0)
end

--- Whether `spec` says anything about the question.
---@param spec mssp.QuestionSpec
---@return boolean
function question.is_given(spec)
    return spec.deadline ~= nil or spec.confidence ~= nil or spec.cap ~= nil or spec.cvar ~= nil
        or spec.avoid ~= nil or spec.arrivals ~= nil
end

--- The same agents and clock with the question of `spec`, in place of their own.
---@param instance mssp.Instance
---@param spec mssp.QuestionSpec
---@param prefix? string What messages put before a key, such as "--".
---@return mssp.Instance?
---@return string? message
function question.apply(instance, spec, prefix)
    prefix = prefix or ""
    local kind = kind_of(spec, prefix)
    local states, message = avoided(instance, spec.avoid, prefix .. "avoid")
    if not states then
        return nil, message
    end
    local arrivals = arrivals_of(instance, spec.arrivals, prefix .. "arrivals")
    local asked, failure = core.with_question(instance, kind or "time",
        kind and question.spell(spec[kind], prefix .. kind), states)
    if not asked or arrivals == (instance:question().arrivals or 1) then
        return asked, failure
    end
    local with_old_arrivals <close> = asked
    return core.with_arrivals(with_old_arrivals, arrivals)
end

--- The same instance with another kind of question. What is said of the states and the agents stays.
---@param instance mssp.Instance
---@param kind {deadline: any, confidence: any, cap: any, cvar: any} Empty for the expected time.
---@return mssp.Instance?
---@return string? message
function question.of_kind(instance, kind)
    local spec = question.spec_of(instance:question())
    for _, key in ipairs(KINDS) do
        spec[key] = kind[key]
    end
    return question.apply(instance, spec)
end

--- Whether one exact method answers this kind of question, for autonomous and coordinated agents.
---@param kind mssp.QuestionKind?
---@return boolean
function question.is_about_chance(kind)
    return kind == "deadline" or kind == "confidence"
end

---@param instance mssp.Instance
---@return table<integer, true>
function question.avoided_set(instance)
    local set = {}
    for _, state in ipairs(instance:question().avoid) do
        set[state] = true
    end
    return set
end

--- The ticks that have ended by an instance's deadline. 0.3 / 0.1 is just below 3 in floating point.
---@param instance mssp.Instance
---@return number
function question.deadline_ticks(instance)
    local noise = instance:is_rounded() and 1e-10 or 1e-12
    return math.floor(instance:question().number / instance:tick() * (1 + noise))
end

--- The spec that asks the same.
---@param asked mssp.Question
---@return mssp.QuestionSpec
function question.spec_of(asked)
    return { [asked.kind] = asked.exact, avoid = asked.avoid[1] and asked.avoid,
        arrivals = asked.arrivals }
end

--- Adds the fields that say what `value` answers, and in which unit.
---@param answer table
---@param instance mssp.Instance
---@return table answer
function question.label(answer, instance)
    local asked = instance:question()
    answer.question, answer.reward = asked.kind, (instance:clock() or {}).reward
    answer[asked.kind] = asked.number
    answer.avoided = asked.avoid[1] and #asked.avoid
    answer.arrivals = asked.arrivals or 1
    return answer
end

return question

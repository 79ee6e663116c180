--- How a checker confirms the answer to a deadline or a confidence on a model of all agents.
local mssp = require "mssp"
local question = require "mssp.question"
local text = require "mssp.text"
local wording = require "mssp.wording"

local chance = {}

--- Checkers read a bound on the steps as a 32-bit integer.
local MOST_STEPS = 0x7FFFFFFF

---@class mssp.ChanceCheck
---@field instance mssp.Instance With the deadline whose chance the checker computes.
---@field elapsed boolean Whether that deadline must be built into the model.
---@field steps? integer Otherwise the bound for the property, unless the deadline is infinite.

--- A time that is a whole number of ticks, exactly.
local function spell_time(instance, time)
    if time == math.huge then
        return "inf"
    end
    local ticks = math.floor(time / instance:tick() + 1e-9)
    local numerator, denominator = (instance:clock() or { tick = "1" }).tick:match("^(%d+)(/?%d*)$")
    return ("%.0f%s"):format(ticks * (tonumber(numerator) + 0.0), denominator)
end

--- A confidence is checked as the deadline that answers it.
local function with_deadline(instance, time)
    local asked = instance:question()
    if asked.kind == "deadline" then
        return instance
    elseif not time then
        local result, message = mssp.solve(instance, { store = false })
        time = result and result.value or error(message, 0)
    end
    return assert(question.of_kind(instance, { deadline = spell_time(instance, time) }))
end

--- PRISM can bound neither a reward, nor the steps in its exact engine.
---@param instance mssp.Instance
---@param value number? The answer to be checked; by default the optimum.
---@param is_exact boolean?
---@return mssp.ChanceCheck
function chance.plan(instance, value, is_exact)
    local bounded = with_deadline(instance, value)
    local deadline = bounded:question().number
    local counts_steps = not (bounded:reward() or is_exact) and deadline <= MOST_STEPS
    return { instance = bounded, elapsed = not counts_steps,
        steps = counts_steps and math.floor(deadline) or nil }
end

--- What the checker computes, and what that should be.
---@param plan mssp.ChanceCheck
---@param answer mssp.Asked|{kind: string, chance: number?}
---@return string
function chance.describe(plan, answer)
    local computed = ("the %s%s"):format(answer.kind == "product" and "best " or "",
        wording.question(question.label({}, plan.instance)))
    if answer.question == "confidence" then
        return plan.instance:question().number == math.huge and computed
            or ("%s, which should be at least %s"):format(computed,
                text.exact(answer.confidence))
    end
    return answer.chance and ("%s, which mssp finds to be %s"):format(computed,
        text.number(answer.chance, 12)) or computed
end

return chance

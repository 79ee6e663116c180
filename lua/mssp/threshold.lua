--- Decides a threshold on the optimum with all that is known: the result, a higher bound from the
--- store, and for a deadline the exact chance where floating point cannot tell.
local arguments = require "mssp.arguments"
local mssp = require "mssp"
local question = require "mssp.question"
local sizing = require "mssp.sizing"

local threshold = {}

local EXACT_SECONDS = 10

---@class mssp.Threshold
---@field threshold string On the result's `value`, as a fraction or a decimal.
---@field relation? "<="|"<"|">="|">" How the optimum is to stand to it; "<=" by default.

local function is_zero(number)
    return not number:match("^[^/eE]*"):find("[1-9]")
end

--- Like agents are sure to arrive, or sure not to, just if one of them is. Their exact chance may
--- have too many digits, and that of one does not.
local function smallest_equivalent(instance, asked)
    local is_qualitative = is_zero(asked.threshold) or asked.threshold == "1"
    local are_alike = #require("mssp.instance").groups(instance) == 1
    return is_qualitative and are_alike and sizing.resized(instance, 1) or instance
end

local function decide_exactly(instance, asked, options)
    local result = not instance:is_rounded() and mssp.solve(smallest_equivalent(instance, asked), {
        exact = true, store = false, time_limit = options.time_limit or EXACT_SECONDS,
        memory_limit = options.memory_limit, threads = options.threads })
    if result and result.exact then
        return mssp.verdict(result, asked.threshold, asked.relation)
    end
    return "unknown", true
end

--- The second value tells whether the verdict is unknown for lack of precision.
local function verdict_on(instance, result, asked, options)
    local verdict, too_close = mssp.verdict(result, asked.threshold, asked.relation)
    if result.question == "deadline" and not result.exact and not result.interrupted then
        -- A chance of missing that is below 1e-308 is reported as 0.
        local may_have_underflowed = result.value == 0 and is_zero(asked.threshold)
        if too_close or may_have_underflowed then
            return decide_exactly(instance, asked, options)
        end
    end
    if verdict == "unknown" and result.stored_bound then
        local known = { status = "limit", value = result.value, lower_bound = result.stored_bound }
        verdict = mssp.verdict(known, asked.threshold, asked.relation)
    end
    return verdict, too_close
end

--- The option that makes response prove no more than the verdict needs.
local function as_option(spelled)
    local numerator, denominator = spelled:match("^(.-)/(.*)$")
    local number = (tonumber(numerator or spelled) or 0) / (tonumber(denominator or 1) or 1)
    return number > 0 and number < 1e300 and number or nil
end

---@param instance mssp.Instance
---@param asked mssp.Threshold|string|number
---@param given? mssp.Options
---@return mssp.Result?
---@return string? message
function threshold.decide(instance, asked, given)
    asked = type(asked) == "table" and asked or { threshold = asked }
    asked = { threshold = question.spell(asked.threshold, "the threshold"),
        relation = asked.relation }
    -- A mistyped threshold should not cost a whole solve.
    local nothing_known = { status = "limit", value = math.huge, lower_bound = 0 }
    local is_readable, complaint = mssp.verdict(nothing_known, asked.threshold, asked.relation)
    if not is_readable then
        return nil, complaint
    end
    local options = arguments.copy(arguments.table(given or {}, "the options"))
    if (options.solver or "response") == "response" then
        options.threshold = options.threshold or as_option(asked.threshold)
    end
    local result, message = mssp.solve(instance, options)
    if result then
        result.verdict, result.too_close = verdict_on(instance, result, asked, options)
    end
    return result, message
end

return threshold

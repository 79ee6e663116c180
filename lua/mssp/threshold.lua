--- Decides a threshold on the optimum with all that is known: the result, a higher bound from the
--- store, and for a deadline the exact chance where floating point cannot tell.
local mssp = require "mssp"
local sizing = require "mssp.sizing"

local threshold = {}

local EXACT_SECONDS = 10

---@class mssp.Threshold
---@field threshold string On the result's `value`, as a fraction or a decimal.
---@field relation "<="|"<"|">="|">"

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

---@param instance mssp.Instance
---@param result mssp.Result
---@param asked mssp.Threshold
---@param options mssp.Options The limits for an exact solve.
---@return "yes"|"no"|"unknown"
---@return boolean too_close Whether it is unknown for lack of precision.
function threshold.decide(instance, result, asked, options)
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

return threshold

local common = require "mssp.cli.common"
local mssp = require "mssp"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

---@type mssp.Command
local multiply = { summary = "Multiply and sum the curves that a checker computed for each plan." }

--- Checkers are asked for nine digits, and the errors of agents and ticks add up.
local TOLERANCE = 1e-6

--- A chance near 1 is rounded once for each agent, and printed to twelve digits.
local ROUNDING, PRINTING = 1e-15, 1e-11

--- An argparse converter for a decimal, a fraction or inf.
local function rational(flag)
    return function(word)
        local numerator, denominator = word:match("^(%d+)/(%d+)$")
        local number = word == "inf" and math.huge or tonumber(word)
            or numerator and tonumber(numerator .. ".0") / tonumber(denominator .. ".0")
        return number and number >= 0 and number or nil,
            ("%s takes a decimal or a fraction that is not negative, not '%s'"):format(flag, word)
    end
end

local function counts_of(word)
    local counts, whole = {}, common.whole("--count", 1, 1000000000)
    for item in (word .. ","):gmatch("(.-),") do
        local count, message = whole(item)
        if not count then
            return nil, message
        end
        counts[#counts + 1] = count
    end
    return counts
end

function multiply.configure(parser)
    parser:usage("Usage: mssp multiply LOG... [--count K,...] [--tick T] [QUESTION] [--expect V]")
    parser:epilog("`mssp export MODEL --curves` prints this command, after those for the checker.")
    parser:argument("log", "What PRISM or Storm printed for one plan."):args("+")
    parser:option("--count", "The agents that follow each plan (default: one)."):argname("K,...")
        :convert(counts_of)
    local function option(flag, name, help)
        return parser:option(flag, help):argname(name):convert(rational(flag))
    end
    option("--tick", "T", "The time that a tick of the curves stands for (default: 1).")
    parser:mutex(option("--deadline", "T", "Give the chance that nobody arrives by T."),
        option("--confidence", "Q", "Give the time by which someone has arrived with chance Q."),
        option("--cap", "T", "Count a later arrival than T, or none, as T."))
    option("--expect", "V", "Fail if the value is not V.")
end

--- A deadline's value must agree in its own digits, and in those of its complement.
local function slack_for(answer, expected)
    if answer.question == "deadline" then
        return answer.error + TOLERANCE * math.max(0, math.min(expected, 1 - expected))
            + (PRINTING + ROUNDING * answer.agents) * answer.value
    end
    return expected < math.huge and TOLERANCE * expected or 0
end

--- Whether the curves show the value, contradict it, or cannot tell.
local function verdict(answer, expected)
    local slack = slack_for(answer, expected)
    if expected < answer.value_lower - slack or expected > answer.value + slack then
        return "no"
    end
    return answer.value_lower >= expected - slack and answer.value <= expected + slack and "yes"
        or "unknown"
end

local VERDICTS = {
    yes = "Confirmed: the checker's curves give mssp's value, %s.",
    no = "Not confirmed: the value was expected to be %s.",
    unknown = "The curves have too few ticks or digits to confirm %s, but do not contradict it.",
}

local function report(args, answer)
    local lines = { ("%s, %s\n"):format(text.count(#args.log, "curve"),
        text.count(answer.agents, "agent")) }
    lines[2] = summary.value(
        setmetatable({ reward = args.tick and "time" }, { __index = answer }))
    lines[3] = answer.verdict
        and text.wrap(VERDICTS[answer.verdict]:format(text.number(args.expect, 10)), "")
    return table.concat(lines, "\n")
end

function multiply.run(args)
    local logs, agents = {}, 0
    for i, path in ipairs(args.log) do
        logs[i], agents = common.read_text(path), agents + ((args.count or {})[i] or 1)
    end
    local answer = common.need(common.checked(mssp.multiply, logs, { names = args.log,
        counts = args.count, tick = args.tick, deadline = args.deadline,
        confidence = args.confidence, cap = args.cap }))
    answer.question = args.deadline and "deadline" or args.confidence and "confidence"
        or args.cap and "cap" or "time"
    answer.agents, answer[answer.question] = agents, args[answer.question]
    answer.verdict = args.expect and verdict(answer, args.expect)
    return answer, function()
        return report(args, answer)
    end, answer.verdict == "no" and "the curves contradict --expect" or nil
end

return multiply

--- What a command asks of its instance: what the flags say, or else what its strategy was made for.
local axes = require "mssp.cli.axes"
local common = require "mssp.cli.common"
local progress = require "mssp.cli.progress"
local question = require "mssp.question"
local text = require "mssp.text"
local wording = require "mssp.wording"

local asking = {}

local function count_or_all(word)
    local count = math.tointeger(tonumber(word) or 0)
    return word == "all" and word or count and count >= 1 and count or nil,
        ("--arrivals takes a whole number from 1, or all, not '%s'"):format(word)
end

---@param parser table
function asking.add_flags(parser)
    local function option(flag, name, help)
        return parser:option(flag, help):argname(name):overwrite(false)
    end
    local deadline = option("--deadline", "T", "Maximise the chance that someone arrives by T, in "
        .. "steps or the reward's unit; inf for ever.")
    local confidence = option("--confidence", "Q", "Minimise the time by which someone has arrived "
        .. "with chance Q. With --deadline, find the least number of agents.")
    local cap = option("--cap", "T", "Count a later arrival than T, or none, as T.")
    local cvar = option("--cvar", "A", "Minimise the mean of the worst share A of the times.")
    for key, number in pairs { deadline = deadline, confidence = confidence, cap = cap,
        cvar = cvar } do
        number:convert(axes.converter(parser, key))
    end
    local arrivals = option("--arrivals", "M", "Ask about the time when M agents have arrived, or "
        .. "all (default: 1)."):convert(axes.converter(parser, "arrivals", count_or_all))
    local expected = parser:flag("--expected-time", "Ask for the expected time, whatever a saved "
        .. "strategy or a stored instance was made for.")
    parser:group("Question (default: the expected time of the first arrival)", deadline, confidence,
        cap, cvar, expected, arrivals,
        option("--avoid", "STATES", "An agent that enters one of these states is lost."))
    parser:mutex(deadline, cap, cvar, expected):mutex(confidence, cap, cvar, expected)
end

local function names_kind(args)
    return args.deadline or args.confidence or args.cap or args.cvar or args.expected_time
end

--- Ends a command that has no instance to ask about, if a flag asks a question.
---@param args table
---@param reason string
function asking.refuse_flags(args, reason)
    for _, key in ipairs { "deadline", "confidence", "cap", "cvar", "arrivals", "avoid",
        "expected_time" } do
        if args[key] then
            common.usage_error(("--%s has no use here: %s"):format(key:gsub("_", "-"), reason))
        end
    end
end

--- The instance with the question that the flags ask. What they leave unsaid stays as it is.
--- Beside a deadline, a confidence is left to `asking.size`.
---@param args mssp.QuestionSpec
---@param instance mssp.Instance
---@return mssp.Instance
function asking.apply(args, instance)
    if not (names_kind(args) or args.avoid or args.arrivals) then
        return instance
    end
    local spec = question.spec_of(instance:question())
    if names_kind(args) then
        spec.deadline, spec.cap, spec.cvar = args.deadline, args.cap, args.cvar
        spec.confidence = not args.deadline and args.confidence or nil
    end
    spec.avoid, spec.arrivals = args.avoid or spec.avoid, args.arrivals or spec.arrivals
    local apply = args.deadline and args.confidence and require("mssp.sizing").fewest
        or question.apply
    return common.need(common.checked(apply, instance, spec, "--"))
end

--- Ends the command if --deadline with --confidence asks for a number of agents that is given.
---@param args table
---@param giver string? What gives it.
function asking.check_sizing(args, giver)
    if args.deadline and args.confidence and giver then
        common.usage_error(("--deadline with --confidence finds the number of agents, so it cannot "
            .. "be combined with %s"):format(giver))
    end
end

--- For --deadline with --confidence, the instance with as many agents as that takes, or the fewest
--- if no number does, and the fields that say so. Otherwise the instance as it is.
---@param args table
---@param instance mssp.Instance
---@param options? mssp.Options
---@return mssp.Instance, {agents_needed: any, confidence: number?}
function asking.size(args, instance, options)
    if not (args.deadline and args.confidence) then
        return instance, {}
    end
    local sizing = require "mssp.sizing"
    local sure <close> = common.need(question.apply(instance, { confidence = args.confidence }))
    local limits = options and { time_limit = options.time_limit, threads = options.threads,
        memory_limit = options.memory_limit } or {}
    local count, message =
        progress.during(limits, common.checked, sizing.least, instance, args.confidence, limits)
    common.need(count ~= nil, message)
    return common.need(sizing.resized(instance, count or instance:question().arrivals or 1)),
        { agents_needed = count or require("mssp.json").null, confidence = sure:question().number }
end

--- Says what was taken from a strategy's record for want of a flag.
---@param args table
---@param instance mssp.Instance
---@return string?
function asking.recalled(args, instance)
    local asked, reward, taken = instance:question(), (instance:clock() or {}).reward, {}
    taken[#taken + 1] = not args.reward and reward and "--reward " .. reward or nil
    taken[#taken + 1] = not names_kind(args) and asked.number and ("--%s %s"):format(asked.kind,
        asked.number < math.huge and text.exact(asked.number) or "inf") or nil
    taken[#taken + 1] = not args.arrivals and asked.arrivals and "--arrivals " .. asked.arrivals
        or nil
    taken[#taken + 1] = not args.avoid and asked.avoid[1]
        and ("--avoid (%s)"):format(text.count(#asked.avoid, "state")) or nil
    return taken[1] and ("Taken from the strategy: %s."):format(table.concat(taken, ", "))
end

--- Says what a strategy was made for, if the flags ask something else.
---@param recorded mssp.Instance
---@param instance mssp.Instance
---@return string?
function asking.changed(recorded, instance)
    return recorded:hash() ~= instance:hash() and ("The strategy was made for another question: "
        .. "the %s."):format(wording.question(question.label({}, recorded))) or nil
end

return asking

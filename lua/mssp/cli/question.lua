--- What a command asks of its instance: what the flags say, or else what its strategy was made for.
local common = require "mssp.cli.common"
local question = require "mssp.question"

local asking = {}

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
    parser:group("Question (default: the expected time of the first arrival)", deadline, confidence,
        cap, option("--avoid", "STATES", "An agent that enters one of these states is lost."))
    parser:mutex(deadline, cap):mutex(confidence, cap)
end

--- The instance with the question that the flags ask. What they leave unsaid stays as it is.
---@param args mssp.QuestionSpec
---@param instance mssp.Instance
---@return mssp.Instance
function asking.apply(args, instance)
    if not question.is_given(args) then
        return instance
    end
    local spec = question.spec_of(instance:question())
    if args.deadline or args.confidence or args.cap then
        spec.deadline, spec.confidence, spec.cap = args.deadline, args.confidence, args.cap
    end
    spec.avoid = args.avoid or spec.avoid
    return common.need(common.checked(question.apply, instance, spec, "--"))
end

return asking

--- What a command asks of its instance: what the flags say, or else what its strategy was made for.
local common = require "mssp.cli.common"
local question = require "mssp.question"

local asking = {}

local function check_flags(args)
    local other = args.deadline and "--deadline" or args.confidence and "--confidence"
    if args.cap and other then
        common.usage_error(("--cap and %s ask different questions"):format(other))
    end
end

---@param parser table
function asking.add_flags(parser)
    parser:group("Question (default: the expected time of the first arrival)",
        parser:option("--deadline", "Maximise the chance that someone arrives by T, in steps or "
            .. "the reward's unit; inf for ever."):argname("T"):overwrite(false),
        parser:option("--confidence", "Minimise the time by which someone has arrived with chance "
            .. "Q. With --deadline, find the least number of agents."):argname("Q")
            :overwrite(false),
        parser:option("--cap", "Count a later arrival than T, or none, as T."):argname("T")
            :overwrite(false),
        parser:option("--avoid", "An agent that enters one of these states is lost.")
            :argname("STATES"):overwrite(false))
    parser:action(check_flags)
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

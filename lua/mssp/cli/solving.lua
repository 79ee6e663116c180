--- Solving on behalf of a command: with its flags, its store, progress and warnings.
local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local mssp = require "mssp"
local origin = require "mssp.cli.origin"
local progress = require "mssp.cli.progress"
local saved = require "mssp.cli.saved"
local subject = require "mssp.cli.subject"

local solving = {}

---@param parser table
function solving.add_flags(parser)
    flags.add_options(parser)
    parser:option("--start", "A strategy to improve on: a file, or a stored run.")
        :argname("STRATEGY")
    parser:option("--tag", "Tag the result in the store; repeat it for more."):argname("TAG")
        :count("*")
    flags.add_store(parser)
end

--- Ends a command that is not going to solve, if a flag asks it to.
---@param args table
---@param reason string
function solving.refuse_flags(args, reason)
    local flag = args.solver and "--solver" or args.start and "--start" or args.tag[1] and "--tag"
    if flag then
        common.usage_error(("%s has no use here: %s"):format(flag, reason))
    end
end

--- A --bound as the option that makes response prove no more than its verdict needs.
local function threshold(bound)
    local numerator, denominator = bound:match("^(.-)/(.*)$")
    local number = (tonumber(numerator or bound) or 0) / (tonumber(denominator or 1) or 1)
    return number > 0 and number < 1e300 and number or nil
end

---@param args table
---@return mssp.Instance, mssp.Result
function solving.run(args)
    local options = flags.options(args)
    local taken = args.start and origin.build_model(args, args.start)
    local instance, size = subject.instance(args, options)
    if args.start then
        local model <close> = instance:model()
        local start, made_for = saved.strategy(args, args.start, model)
        options.start, instance = start, clock.follow(args, instance, start, made_for)
    end
    common.need(flags.use_store(args))
    options.tags = args.tag
    local bound = args.bound or (args.reading or {}).threshold
    if bound and (options.solver or "response") == "response" then
        options.threshold = options.threshold or threshold(bound)
    end
    local result =
        common.need(progress.during(options, common.checked, mssp.solve, instance, options))
    for _, warning in ipairs(result.warnings) do
        common.warn("warning: " .. warning)
    end
    result.agents_needed = size.agents_needed
    result.confidence = size.confidence or result.confidence
    result.notes[#result.notes + 1] = taken
    local ignored = flags.ignored(options)
    result.notes[#result.notes + 1] = ignored
        and ("The solver %s ignores %s."):format(result.solver, ignored)
    result.notes[#result.notes + 1] = clock.unused(instance)
    return instance, result
end

return solving

--- Solving on behalf of a command: with its flags, its store, progress and warnings.
local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local mssp = require "mssp"
local origin = require "mssp.cli.origin"
local progress = require "mssp.cli.progress"
local properties = require "mssp.cli.properties"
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

---@param args table
---@param threshold? mssp.Threshold One to decide.
---@return mssp.Instance, mssp.Result
function solving.run(args, threshold)
    local options = flags.options(args)
    local taken = args.start and origin.build_model(args, args.start)
    subject.check_flags(args)
    args.will_store = true
    args = properties.resolved(args)
    local instance, size = subject.instance(args, options)
    if args.start then
        local model <close> = instance:model()
        local start, made_for = saved.strategy(args, args.start, model)
        local given = { strategy = start, made_for = made_for }
        options.start, instance = start, clock.follow(args, instance, given)
    end
    common.need(flags.use_store(args))
    options.tags = args.tag
    local result = common.need(progress.during(options, common.checked, function()
        if threshold then
            return mssp.decide(instance, threshold, options)
        end
        return mssp.solve(instance, options)
    end))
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

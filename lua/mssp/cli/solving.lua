--- Solving on behalf of a command: with its flags, its store, progress and warnings.
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local subject = require "mssp.cli.subject"

local solving = {}

---@param parser table
function solving.add_flags(parser)
    flags.add_options(parser)
    parser:option("--start", "A strategy file to improve on."):argname("FILE")
    parser:option("--tag", "Tag the result in the store; repeat it for more."):argname("TAG")
        :count("*")
    flags.add_store(parser)
end

---@param args table
---@return mssp.Instance, mssp.Result
function solving.run(args)
    local options = flags.options(args)
    local instance = subject.instance(args, options)
    if args.start then
        local model <close> = instance:model()
        options.start = common.need(mssp.load_strategy(args.start, model))
    end
    common.need(flags.use_store(args))
    options.tags = args.tag
    local result =
        common.need(progress.during(options, common.checked, mssp.solve, instance, options))
    for _, warning in ipairs(result.warnings) do
        common.warn("warning: " .. warning)
    end
    return instance, result
end

return solving

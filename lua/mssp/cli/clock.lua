--- The flags that make a reward structure the clock of a command's instance.
local common = require "mssp.cli.common"
local with_reward = require("mssp.instance").with_reward

local clock = {}

---@param parser table
function clock.add_flags(parser)
    parser:group("Time",
        parser:option("--reward", "The reward structure that says how long moves take: a name, or "
            .. "a number from 1 (default: each takes one step)."):argname("NAME"):overwrite(false),
        parser:option("--resolution", "Count time in ticks of R, a decimal or a fraction (default: "
            .. "the durations' greatest common divisor)."):argname("R"):overwrite(false))
end

---@param args table
function clock.check_flags(args)
    if args.resolution and not args.reward then
        common.usage_error("--resolution needs --reward, whose durations it rounds")
    end
end

--- The instance with the clock that the flags ask for, or as it is if they ask for none.
---@param args table
---@param instance mssp.Instance
---@return mssp.Instance
function clock.apply(args, instance)
    return args.reward
        and common.need(common.checked(with_reward, instance, args.reward, args.resolution))
        or instance
end

return clock

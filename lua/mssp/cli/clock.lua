--- Which reward structure is the clock of a command's instance: the one that the flags name, or else
--- the one that its strategy counts.
local common = require "mssp.cli.common"
local in_steps = require("mssp.instance").in_steps
local restore = require "mssp.restore"
local with_reward = require("mssp.instance").with_reward

local clock = {}

local LISTED_REWARDS = 10

---@param parser table
function clock.add_flags(parser)
    local reward = parser:option("--reward", "The reward structure that says how long moves take: "
        .. "a name, or a number from 1 (default: each takes one step)."):argname("NAME")
        :convert(function(word) -- as in R{"time"}
            return word:match('^"(.+)"$') or word
        end)
    local steps = parser:flag("--no-reward", "Count steps, whatever a saved strategy or a stored "
        .. "instance was made with.")
    parser:mutex(reward, steps)
    parser:group("Time", reward, steps,
        parser:option("--resolution", "Count time in ticks of R, a decimal or a fraction (default: "
            .. "the durations' greatest common divisor, unless that is too fine)."):argname("R"))
    parser:action(function(args)
        if args.resolution and not (args.reward or args.prop or args.properties) then
            common.usage_error("--resolution needs --reward, whose durations it rounds")
        end
    end)
end

--- The instance with the clock that the flags ask for, or as it is if they ask for none.
---@param args {reward: mssp.Reward?, resolution: string?, no_reward: boolean?}
---@param instance mssp.Instance
---@return mssp.Instance
function clock.apply(args, instance)
    if args.no_reward and instance:reward() then
        return common.need(in_steps(instance))
    end
    return args.reward
        and common.need(common.checked(with_reward, instance, args.reward, args.resolution))
        or instance
end

--- As `apply`, but the strategy says what the flags do not.
---@param args table
---@param instance mssp.Instance
---@param saved mssp.Saved
---@return mssp.Instance
function clock.follow(args, instance, saved)
    if args.no_reward and saved.strategy:clock() then
        error(("the strategy counts time in a reward, and %s counts steps"):format(
            args.by_property and "the property" or "--no-reward"), 0)
    end
    local is_decided = args.resolution or args.no_reward
    return clock.apply(is_decided and args
        or common.need(restore.timing(instance, saved, args.reward)), instance)
end

--- A note that names the model's rewards and the flag, if it has any.
---@param model mssp.Model
---@return string?
function clock.offer(model)
    local names, listed = model:rewards(), {}
    for i = 1, math.min(#names, LISTED_REWARDS) do
        listed[i] = model:find_reward(names[i]) == i and ('"%s"'):format(names[i])
            or ("%d (%s)"):format(i, names[i] == "" and "unnamed" or '"' .. names[i] .. '"')
    end
    return names[1] and ("The model's rewards are not used unless --reward names one as the "
        .. "clock; without it, every move takes one step. It has %s%s."):format(
        table.concat(listed, ", "), #names > #listed and " and more" or "")
end

--- The same note, if the instance counts steps.
---@param instance mssp.Instance
---@return string?
function clock.unused(instance)
    local model <close> = instance:model()
    return not instance:reward() and clock.offer(model) or nil
end

return clock

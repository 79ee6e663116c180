--- Which reward structure is the clock of a command's instance: the one that the flags name, or else
--- the one that its strategy counts.
local common = require "mssp.cli.common"
local in_steps = require("mssp.instance").in_steps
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

--- Files may order and name their structures differently, so the durations identify one.
local function reward_counted(instance, counted)
    local model <close> = instance:model()
    local named = model:find_reward(counted.reward)
    local function fits(reward)
        local timed <close> = with_reward(instance, reward, counted.tick)
        return timed and timed:clock().durations == counted.durations
    end
    if named and fits(named) then
        return named
    end
    for reward = 1, #model:rewards() do
        if reward ~= named and fits(reward) then
            return reward
        end
    end
    return named
end

--- A tick that was given is in the instance's hash, and one that mssp chose is not.
local function needs_resolution(instance, reward, strategy, made_for)
    local tick = strategy:clock().tick
    local chosen <close> = with_reward(instance, reward)
    local given <close> = with_reward(instance, reward, tick)
    return not chosen or chosen:clock().tick ~= tick or given and given:hash() == made_for
        or chosen:is_rounded() and strategy:is_coordinated()
end

--- As `apply`, but the strategy's clock says what the flags do not.
---@param args table
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param made_for string? The hash of the strategy's instance.
---@return mssp.Instance
function clock.follow(args, instance, strategy, made_for)
    local counted = strategy:clock()
    if not counted or args.resolution then
        return clock.apply(args, instance)
    end
    if args.no_reward then
        error(("the strategy counts time in a reward, and %s counts steps"):format(
            args.by_property and "the property" or "--no-reward"), 0)
    end
    local reward = args.reward or reward_counted(instance, counted)
        or error(('the strategy counts time in the reward "%s", which the model does not have')
            :format(counted.reward), 0)
    return clock.apply({ reward = reward, resolution =
        needs_resolution(instance, reward, strategy, made_for) and counted.tick or nil }, instance)
end

--- The reward, as --reward takes it, with which these agents have the hash `made_for`.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param made_for string?
---@return string?
function clock.made_with(instance, strategy, made_for)
    local model <close> = instance:model()
    local tick = (strategy:clock() or {}).tick
    for reward = 1, made_for and #model:rewards() or 0 do
        local chosen <close> = with_reward(instance, reward)
        local given <close> = tick and with_reward(instance, reward, tick)
        if chosen and chosen:hash() == made_for or given and given:hash() == made_for then
            return (chosen or given):clock().reward
        end
    end
end

--- As `follow`, but a strategy that counts no ticks still gives the reward that it was made with.
---@param args table
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param made_for string?
---@param recorded mssp.SavedQuestion?
---@return mssp.Instance
function clock.recall(args, instance, strategy, made_for, recorded)
    local followed = clock.follow(args, instance, strategy, made_for)
    if followed:reward() or args.no_reward or followed:hash() == made_for then
        return followed
    end
    -- A hash finds the reward even in a file that names or orders its structures differently.
    local reward = clock.made_with(instance, strategy, made_for)
    return clock.apply(reward and { reward = reward } or recorded or {}, followed)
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

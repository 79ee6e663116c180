--- Finds again the instance that a saved strategy was made for. A file of release 1.0 has only that
--- instance's hash, and a model may have been exported anew with its rewards in another order. So
--- the hash is the judge wherever the record leaves a doubt.
local core = require "mssp.core"
local instances = require "mssp.instance"
local mssp = require "mssp"
local question = require "mssp.question"

local with_reward = instances.with_reward

local restore = {}

--- A strategy, with what was saved beside it.
---@class mssp.Saved
---@field strategy mssp.Strategy
---@field made_for? string The hash of its instance.
---@field asked? mssp.SavedQuestion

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

--- The reward, by its name or number, with which these agents are the strategy's instance.
---@param instance mssp.Instance
---@param saved mssp.Saved
---@return string?
function restore.reward(instance, saved)
    local model <close>, made_for = instance:model(), saved.made_for
    local tick = (saved.strategy:clock() or {}).tick
    for reward = 1, made_for and #model:rewards() or 0 do
        local chosen <close> = with_reward(instance, reward)
        local given <close> = tick and with_reward(instance, reward, tick)
        if chosen and chosen:hash() == made_for or given and given:hash() == made_for then
            return (chosen or given):clock().reward
        end
    end
end

--- The reward and the resolution to give the instance so that it counts time as the strategy does.
--- Both are nil if it needs no change.
---@param instance mssp.Instance
---@param saved mssp.Saved
---@param reward? mssp.Reward The caller's own choice.
---@return {reward: mssp.Reward?, resolution: string?}?
---@return string? message
function restore.timing(instance, saved, reward)
    local counted = saved.strategy:clock()
    if not counted then
        return { reward = reward }
    end
    reward = reward or reward_counted(instance, counted)
    if not reward then
        return nil, ('the strategy counts time in the reward "%s", which the model does not have')
            :format(counted.reward)
    end
    return { reward = reward, resolution =
        needs_resolution(instance, reward, saved.strategy, saved.made_for) and counted.tick or nil }
end

--- The same for an instance that counts steps and a strategy that counts no ticks, which may still
--- have been made with a reward.
---@param instance mssp.Instance
---@param saved mssp.Saved
---@return {reward: mssp.Reward?, resolution: string?}
function restore.uncounted_timing(instance, saved)
    if instance:reward() or instance:hash() == saved.made_for then
        return {}
    end
    local reward = restore.reward(instance, saved)
    return reward and { reward = reward } or saved.asked or {}
end

--- The instance with a question that a file or a store recorded, if there is one.
---@param instance mssp.Instance
---@param asked mssp.Question?
---@return mssp.Instance?
---@return string? message
function restore.question(instance, asked)
    if asked then
        return question.apply(instance, question.spec_of(asked))
    end
    return instance
end

--- As many agents as the strategy has, with its question. They are alike, unless `spec` is empty and
--- the hash shows that the strategy was made for those that the model's labels define.
---@param saved mssp.Saved
---@param spec mssp.InstanceSpec Their start and targets, as far as the caller names them.
---@param place fun(spec: mssp.InstanceSpec): mssp.Instance?, string?
---@return mssp.Instance?
---@return string? message
function restore.default_agents(saved, spec, place)
    local agents = spec.agents or saved.strategy:agents()
    local labelled = next(spec) == nil and place {}
    local alike, message = place { agents = agents, from = spec.from, to = spec.to }
    if alike then
        alike, message = restore.question(alike, saved.asked)
    end
    if labelled and labelled:agents() == agents
        and not (alike and (alike:hash() == saved.made_for or restore.reward(alike, saved))) then
        return restore.question(labelled, saved.asked)
    end
    return alike, message
end

--- The recorded agents, with the start or the targets that `spec` gives in place of their own.
---@param groups mssp.AgentGroup[]
---@param spec mssp.InstanceSpec
---@return mssp.InstanceSpec
function restore.recorded_agents(groups, spec)
    local agents = {}
    for i, group in ipairs(groups) do
        agents[i] =
            { count = group.count, from = spec.from or group.from, to = spec.to or group.to }
    end
    return { agents = agents }
end

--- Whether the instance has other starts or targets than the recorded ones.
---@param instance mssp.Instance
---@param groups mssp.AgentGroup[]
---@return boolean
function restore.has_other_agents(instance, groups)
    local model <close> = instance:model()
    local function untimed(agents)
        local resolved = {}
        for i, group in ipairs(agents) do
            resolved[i] = { group.count, group.from, group.to }
        end
        local is_valid, placed = pcall(core.instance, model, resolved)
        return is_valid and placed and placed:hash()
    end
    return untimed(groups) ~= untimed(instances.groups(instance))
end

local function with_timing(instance, timing)
    if timing.reward then
        return with_reward(instance, timing.reward, timing.resolution)
    end
    return instance
end

local function place_agents(model, saved, groups)
    local function place(spec)
        return mssp.instance(model, spec)
    end
    if not groups then
        return restore.default_agents(saved, {}, place)
    end
    local placed, message = place { agents = groups }
    if not placed then
        return nil, message
    end
    return restore.question(placed, saved.asked)
end

local function instance_of(model, saved, groups)
    local instance, message = place_agents(model, saved, groups)
    local timing
    if instance then
        timing, message = restore.timing(instance, saved)
    end
    if not timing then
        return nil, message
    end
    return with_timing(instance,
        timing.reward and timing or restore.uncounted_timing(instance, saved))
end

---@param path string
---@param model mssp.Model
---@return mssp.Instance?
---@return mssp.Strategy|string strategy_or_message
function restore.from_file(path, model)
    local strategy, detail, asked = mssp.load_strategy(path, model)
    if not strategy then
        return nil, detail
    end
    local saved = { strategy = strategy, made_for = detail, asked = asked }
    local instance, message = instance_of(model, saved, (mssp.strategy_origin(path) or {}).agents)
    if instance and saved.made_for and instance:hash() ~= saved.made_for then
        return nil, path .. " does not record enough to find its instance again"
    end
    return instance, instance and strategy or message
end

return restore

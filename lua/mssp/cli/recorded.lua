--- The instance of a saved strategy: what its file records, as far as the flags do not change it.
local asking = require "mssp.cli.question"
local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local properties = require "mssp.cli.properties"
local saved = require "mssp.cli.saved"
local subject = require "mssp.cli.subject"

local recorded = {}

--- The strategy knows how many agents it is for, so --agents need not be repeated. Its instance's
--- hash tells whether it was made with that flag or for the agents that the labels define.
local function instance_for(model, strategy, made_for, asked, spec)
    local labelled = next(spec) == nil and subject.place(model, spec)
    spec.agents = spec.agents or strategy:agents()
    local alike, message = subject.place(model, spec)
    alike = alike and asking.restore(asked, alike)
    if labelled and labelled:agents() == spec.agents
        and not (alike and (alike:hash() == made_for
            or clock.made_with(alike, strategy, made_for))) then
        return asking.restore(asked, labelled)
    end
    return alike, message
end

--- How the instance differs from the one that the strategy was made for, if it does. `placed` is
--- the same without what the flags and the strategy say of time.
local function difference(instance, placed, strategy, made_for)
    if not made_for or instance:hash() == made_for then
        return nil
    elseif placed:hash() == made_for and not placed:reward() then
        return "The strategy was made for counting steps, without --reward."
    end
    local model <close> = instance:model()
    local reward = clock.made_with(placed, strategy, made_for)
    if reward then
        return model:find_reward(reward) ~= instance:reward()
            and ("The strategy was made with --reward %s."):format(reward) or nil
    end
    return ("The strategy was made for other starts or targets than these%s."):format(
        #model:rewards() > 0 and ", or with another reward or resolution" or "")
end

--- The instance with the strategy that `path` names, and notes on how the two fit.
---@param args table
---@param path string
---@return mssp.Instance, mssp.Strategy, string[]
function recorded.with_strategy(args, path)
    asking.check_sizing(args, "a saved strategy")
    properties.apply(args)
    local spec = subject.agents_of(args)
    local store <close> = subject.store_with(args)
    local model <close> = store and common.need(store:model(args.model))
        or subject.load_file(args)
    local strategy, made_for, asked = saved.strategy(args, path, model)
    if store then
        subject.complete_from(store, args.model, spec)
    end
    local placed = store and made_for and next(spec) == nil and store:instance(made_for)
        or subject.keep_clock(store, args,
            common.need(instance_for(model, strategy, made_for, asked, spec)))
    if placed:agents() ~= strategy:agents() then
        error(("the strategy is for %d agents, not %d"):format(strategy:agents(),
            placed:agents()), 0)
    end
    local recalled = clock.recall(args, placed, strategy, made_for, asked)
    local instance = asking.apply(args, recalled)
    local notes = { asking.recalled(args, instance) }
    notes[#notes + 1] = difference(recalled, placed, strategy, made_for)
    notes[#notes + 1] = made_for and asking.changed(recalled, instance)
    notes[#notes + 1] = clock.unused(instance)
    return instance, strategy, notes
end

return recorded

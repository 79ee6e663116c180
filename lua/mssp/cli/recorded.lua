--- The instance of a saved strategy: what its file records, as far as the flags do not change it.
local asking = require "mssp.cli.question"
local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local origin = require "mssp.cli.origin"
local properties = require "mssp.cli.properties"
local restore = require "mssp.restore"
local saved = require "mssp.cli.saved"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"

local recorded = {}

local TAKEN = "Taken from the strategy: its %s."

--- For a command that takes a saved strategy.
---@param parser table
function recorded.add_flags(parser)
    parser:flag("--saved-agents", "Take the starts and targets that the strategy was made for.")
end

--- How the instance differs from the one that the strategy was made for, if it does. `placed` is
--- the same without what the flags and the strategy say of time.
local function difference(instance, placed, given)
    local made_for = given.made_for
    if not made_for or instance:hash() == made_for then
        return nil
    elseif placed:hash() == made_for and not placed:reward() then
        return "The strategy was made for counting steps, without --reward."
    end
    local model <close> = instance:model()
    local reward = restore.reward(placed, given)
    if reward then
        return model:find_reward(reward) ~= instance:reward()
            and ("The strategy was made with --reward %s."):format(reward) or nil
    end
    return ("%s than these%s."):format(summary.OTHER_AGENTS,
        #model:rewards() > 0 and ", or with another reward or resolution" or "")
end

local function names_states(spec)
    return spec.from or spec.to or type(spec.agents) == "table"
end

--- The recorded agents, as far as `spec` leaves their starts and targets open, if any are.
local function place_recorded(args, given, spec)
    local record, damage = saved.origin(args, given.path)
    local groups = record and record.agents
    if not groups then
        return nil, damage
    end
    local is_valid, placed, message =
        pcall(subject.place, given.model, restore.recorded_agents(groups, spec))
    if not is_valid then
        error(("%s: agents: %s"):format(given.path, placed.usage), 0)
    end
    return (common.need(restore.question(common.need(placed, message), given.asked)))
end

--- The agents that the flags and the labels name. Where those leave a start or the targets open,
--- the recorded ones, with a note that says so.
local function place_agents(args, given, spec)
    local agents = given.strategy:agents()
    if args.saved_agents then
        if names_states(spec) or (spec.agents or agents) ~= agents then
            common.usage_error("--saved-agents cannot be combined with other agents")
        end
        local placed, damage = place_recorded(args, given, spec)
        return (common.need(placed, damage or given.path
            .. " does not record its starts and targets; name them with --from and --to"))
    end
    local placed, message = restore.default_agents(given, spec, function(tried)
        return subject.place(given.model, tried)
    end)
    local completed =
        not placed and (spec.agents or agents) == agents and place_recorded(args, given, spec)
    if not completed then
        return (common.need(placed, message))
    end
    return completed, TAKEN:format(spec.from and "targets" or spec.to and "starts"
        or "starts and targets")
end

--- A value for other agents than the user has in mind would mislead, so this is said before it.
local function warning_on_agents(args, given, instance, is_named)
    local groups = given.made_for and instance:hash() ~= given.made_for
        and (saved.origin(args, given.path) or {}).agents
    if not (groups and restore.has_other_agents(instance, groups)) then
        return nil
    end
    local flags = origin.flags(given.model, groups)
    return ("%s than %s. To use those, %s %s`--saved-agents`."):format(summary.OTHER_AGENTS,
        is_named and "these" or "the defaults", is_named and "give" or "add",
        flags and ("`%s`, or just "):format(flags) or "")
end

--- Which moves have a duration depends on the targets, so a clock may not fit other ones.
local function clock_fits(strategy, instance)
    return not (strategy:clock() and instance:clock())
        or strategy:clock().durations == instance:clock().durations
end

local function placed_instance(args, given, store)
    local spec = subject.agents_of(args)
    if store and not args.saved_agents then
        subject.complete_from(store, args.model, spec)
    end
    local placed, note = store and given.made_for and next(spec) == nil
        and store:instance(given.made_for), nil
    if not placed then
        placed, note = place_agents(args, given, spec)
        placed = subject.keep_clock(store, args, placed)
    end
    if placed:agents() ~= given.strategy:agents() then
        error(("the strategy is for %d agents, not %d"):format(given.strategy:agents(),
            placed:agents()), 0)
    end
    return placed, note
end

local function instance_and_notes(args, given, store, notes)
    local is_named = names_states(subject.agents_of(args))
    local placed, taken = placed_instance(args, given, store)
    local recalled = clock.follow(args, placed, given)
    if not args.no_reward then
        recalled = clock.apply(restore.uncounted_timing(recalled, given), recalled)
    end
    local warning = warning_on_agents(args, given, recalled, is_named)
    if warning and not clock_fits(given.strategy, recalled) and not args.saved_agents then
        common.need(not is_named, "the strategy's clock does not fit these targets. " .. warning)
        args.saved_agents, notes[#notes + 1] = true, TAKEN:format("starts and targets")
        return instance_and_notes(args, given, store, notes)
    end
    local instance = asking.apply(args, recalled)
    notes[#notes + 1] = taken
    notes[#notes + 1] = asking.recalled(args, instance)
    notes[#notes + 1] = warning or difference(recalled, placed, given)
    notes[#notes + 1] = given.made_for and asking.changed(recalled, instance)
    notes[#notes + 1] = clock.unused(instance)
    return instance, given.strategy, notes
end

--- The model that the command line names, built with the strategy's constants if it names none.
---@param args table
---@param path string
---@return mssp.Model
function recorded.model(args, path)
    origin.build_model(args, path)
    return subject.model(args)
end

--- The instance with the strategy that `path` names, and notes on how the two fit.
---@param args table
---@param path string
---@return mssp.Instance, mssp.Strategy, string[]
function recorded.with_strategy(args, path)
    asking.check_sizing(args, "a saved strategy")
    local notes = { origin.build_model(args, path) }
    args = properties.resolved(args)
    local store <close> = subject.store_with(args)
    local model <close> = store and common.need(store:model(args.model))
        or subject.load_file(args)
    local given = { path = path, model = model }
    given.strategy, given.made_for, given.asked = saved.strategy(args, path, model)
    return instance_and_notes(args, given, store, notes)
end

return recorded

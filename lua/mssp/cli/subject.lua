--- The model and the agents that a command line is about.
local asking = require "mssp.cli.question"
local axes = require "mssp.cli.axes"
local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local constants = require "mssp.sweep.constants"
local load = require "mssp.load"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local properties = require "mssp.cli.properties"
local restore = require "mssp.restore"
local saved = require "mssp.cli.saved"

local subject = {}

---@param parser table
---@param count? boolean|string True if the model is optional, or "+" for several.
function subject.add_model(parser, count)
    parser:argument("model", "A .tra, .drn, .umb, .pexp, .prism or .jani file; - for standard "
        .. "input; or the name or hash of a stored instance.")
        :args(count == true and "?" or count or 1)
    parser:group("Model",
        parser:option("--labels", "The .lab file, if it is not beside the model."):argname("FILE"),
        parser:option("--const", "Constants of a .prism or .jani model, such as N=4,p=0.5.")
            :argname("VALUES"):count("*"):convert(axes.converter(parser, "const")),
        parser:option("--checker", "What builds such a model (default: prism, else storm). "
            .. "prism-explicit and prism-symbolic also pick the engine."):argname("NAME")
            :choices(load.CHECKERS))
end

--- For a command without solver options, which have this flag too.
---@param parser table
function subject.add_exact(parser)
    parser:flag("--exact", "Have a .prism or .jani model built with fractions.")
end

---@param parser table
---@param count? boolean|string As for `add_model`.
function subject.add_instance(parser, count)
    subject.add_model(parser, count)
    parser:group("Agents",
        parser:option("--agents", "The number of agents (default: 1)."):argname("K")
            :convert(axes.converter(parser, "agents", common.number("--agents"))),
        parser:option("--from", "Their start: a label, a number or an expression (default: init).")
            :argname("STATE"):overwrite(false),
        parser:option("--to", "Their targets (default: the label goal or target).")
            :argname("STATES"):overwrite(false),
        parser:option("--agent", "One agent with its own start and targets; repeat it for more.")
            :args(2):count("*"):argname({ "FROM", "TO" }))
    clock.add_flags(parser)
    asking.add_flags(parser)
    properties.add_flag(parser)
end

---@param args table
---@return boolean
function subject.names_agents(args)
    return (args.agents or args.from or args.to or args.prop or args.properties
        or args.agent[1]) ~= nil
end

--- The agents that the flags ask for; an empty table if there are no such flags.
---@param args table
---@return mssp.InstanceSpec
function subject.agents_of(args)
    if #args.agent == 0 then
        return { agents = args.agents, from = args.from, to = args.to }
    elseif args.agents or args.from or args.to then
        common.usage_error("--agent cannot be combined with --agents, --from or --to")
    end
    local groups = {}
    for i, pair in ipairs(args.agent) do
        groups[i] = { from = pair[1], to = pair[2] }
    end
    return { agents = groups }
end

---@param model mssp.Model
---@param spec mssp.InstanceSpec
---@return mssp.Instance?
---@return string? message
function subject.place(model, spec)
    local names = { from = "--from", to = "--to", agents = "--agent" }
    if type(spec.agents) == "table" then
        names.from, names.to = "--agent FROM", "--agent TO"
    end
    return common.checked(require("mssp.instance").new, model, spec, names)
end

local function constants_of(args)
    return #args.const > 0 and table.concat(args.const, ",") or nil
end

--- A checker's build is cached in the store. Only a command that `will_store` something anyway
--- creates one for that.
---@param args table
---@return mssp.Model
function subject.load_file(args)
    if args.built then
        return require("mssp.core").share_model(args.built)
    end
    local options = { labels = args.labels, constants = constants_of(args), checker = args.checker,
        exact = args.exact, store = not args.no_store and (args.store or mssp.default_store) }
    local line <close> = progress.line()
    options.progress = progress.of_build(line, args.model, args.is_quiet)
    return common.need(common.checked(load.model, args.model, options, args.will_store == true))
end

--- Of the points of a range, only the first says what would be the same for all.
local function warn(args, message)
    if not args.is_quiet then
        common.warn(message)
    end
end

--- The stored instances that MODEL names. The points of a range add more under that name, and so
--- they go by those that were there before.
local function stored_entries(store, args)
    return args.stored_entries or common.need(store:find(args.model))
end

--- The store that has what MODEL names, if that is no file.
---@param args table
---@return mssp.Store?
---@return string? name
function subject.store_with(args)
    local store = not (args.labels or constants_of(args)) and saved.store_for(args, args.model)
    local found = store and store:find(args.model)
    if found and #found > 0 then
        warn(args, ("there is no file %s, so it is taken from %s"):format(args.model, store:path()))
        return store, found[1].name
    end
end

---@param args table
---@return mssp.Model
function subject.model(args)
    local store <close> = subject.store_with(args)
    return store and common.need(store:model(args.model)) or subject.load_file(args)
end

--- The start and targets that all agents of the stored instances share, if they do.
local function shared_role(store, args)
    local role, roles = nil, {}
    for _, entry in ipairs(stored_entries(store, args)) do
        local instance <close> = common.need(store:instance(entry.instance))
        local groups = require("mssp.instance").groups(instance)
        if #groups > 1 then
            return nil
        end
        role = groups[1]
        roles[role.from .. ":" .. table.concat(role.to, ",")] = true
    end
    return next(roles, (next(roles))) == nil and role or nil
end

--- What the flags leave unsaid, a stored instance says, since the labels may mean other states.
---@param store mssp.Store
---@param reference string
---@param spec mssp.InstanceSpec
---@param args? table The command line, if it may be a point of a range.
function subject.complete_from(store, reference, spec, args)
    args = args or { model = reference }
    if next(spec) == nil or type(spec.agents) == "table" or spec.from and spec.to then
        return
    end
    local role = shared_role(store, args)
    if role then
        spec.from, spec.to = spec.from or role.from, spec.to or role.to
    else
        warn(args, "the stored agents differ in their starts or targets, so the labels decide")
    end
end

--- Without --reward, other agents in a stored instance's model still count time as it does.
---@param store mssp.Store?
---@param args table
---@param placed mssp.Instance
---@return mssp.Instance
function subject.keep_clock(store, args, placed)
    if not store or args.reward or args.no_reward then
        return placed
    end
    local kept
    for _, entry in ipairs(stored_entries(store, args)) do
        local stored <close> = common.need(store:instance(entry.instance))
        local own = { reward = stored:reward(), resolution = stored:resolution() }
        if kept and (kept.reward ~= own.reward or kept.resolution ~= own.resolution) then
            warn(args, "the stored instances differ in how they count time, so the flags decide")
            return placed
        end
        kept = own
    end
    return clock.apply(kept or {}, placed)
end

--- Other agents in a stored instance's model are likewise asked its question.
local function keep_question(store, args, placed)
    local kept
    for _, entry in ipairs(store and stored_entries(store, args) or {}) do
        local stored <close> = common.need(store:instance(entry.instance))
        local asked = common.need(restore.question(placed, stored:question()))
        if kept and kept:hash() ~= asked:hash() then
            warn(args, "the stored instances differ in their questions, so the flags decide")
            return placed
        end
        kept = asked
    end
    return kept or placed
end

--- What the store could not otherwise tell of the command line: the constants, also those of the
--- properties, and a confidence that only decided the number of agents.
local function parameters_of(args)
    local given = table.concat(args.all_const or args.const, ",")
    local parameters = given ~= "" and constants.parameters(given) or {}
    parameters.constants = constants_of(args)
    if args.deadline and args.confidence then
        parameters.confidence = require("mssp.sweep.range").value_of(args.confidence)
    end
    return next(parameters) and parameters
end

--- Without flags for the agents, a stored instance has its own.
local function given_instance(args, options)
    local spec = subject.agents_of(args)
    local store <close>, stored_name = subject.store_with(args)
    if options then
        options.name = stored_name or not store and args.model ~= "-" and args.model or nil
        options.parameters = parameters_of(args)
    end
    if store and next(spec) == nil then
        local known = args.stored_entries or {}
        local stored = common.need(store:instance(#known == 1 and known[1].instance or args.model))
        return asking.apply(args, clock.apply(args, stored))
    elseif store then
        subject.complete_from(store, args.model, spec, args)
    end
    local model <close> = store and common.need(store:model(args.model))
        or subject.load_file(args)
    local placed = subject.keep_clock(store, args, common.need(subject.place(model, spec)))
    return asking.apply(args, clock.apply(args, keep_question(store, args, placed)))
end

--- Ends the command if its flags for the agents and the question contradict each other.
---@param args table
function subject.check_flags(args)
    asking.check_sizing(args, args.agents and "--agents" or args.agent[1] and "--agent"
        or args.start and "--start")
    subject.agents_of(args)
end

--- The instance, and the options that say what a store should call it. The second result has the
--- fields for an answer if the number of agents had to be found.
---@param args table
---@param options? mssp.Options
---@return mssp.Instance, {agents_needed: any, confidence: number?}
function subject.instance(args, options)
    subject.check_flags(args)
    args.will_store = options ~= nil
    args = properties.resolved(args)
    return asking.size(args, given_instance(args, options), options)
end

return subject

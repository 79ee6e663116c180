--- Groups of flags that several subcommands share, and what they stand for.
local common = require "mssp.cli.common"
local mssp = require "mssp"
local options = require "mssp.options"
local text = require "mssp.text"

local flags = {}

---@param parser table
function flags.add_instance(parser)
    parser:argument("model", "A PRISM .tra file; its .lab and .sta are found beside it.")
    parser:group("Agents",
        parser:option("--agents", "The number of agents (default: 1)."):argname("K")
            :convert(common.number("--agents")),
        parser:option("--from", "Their start: a label, a number or an expression (default: init).")
            :argname("STATE"),
        parser:option("--to", "Their targets (default: the label goal or target).")
            :argname("STATES"),
        parser:option("--agent", "One agent with its own start and targets; repeat it for more.")
            :args(2):count("*"):argname({ "FROM", "TO" }),
        parser:option("--labels", "The .lab file, if it is not beside the model."):argname("FILE"))
end

--- The agents that the flags ask for; an empty table if there are no such flags.
---@param args table
---@return mssp.InstanceSpec
function flags.agents(args)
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
function flags.instance(model, spec)
    local names = { from = "--from", to = "--to", agents = "--agent" }
    if type(spec.agents) == "table" then
        names.from, names.to = "--agent FROM", "--agent TO"
    end
    return common.checked(require("mssp.instance").new, model, spec, names)
end

local function flag_of(name)
    return "--" .. name:gsub("_", "-")
end

local function add_option(parser, option)
    if option.type == "flag" then
        return parser:flag(flag_of(option.name), option.help)
    end
    local default = option.words and option.default or text.number(option.default)
    local words = option.words and ": " .. table.concat(option.words, ", ") or ""
    return parser:option(flag_of(option.name),
        ("%s%s (default: %s)"):format(option.help, words, default))
        :argname(({ word = "NAME", integer = "N", real = "X" })[option.type])
end

--- Adds a flag for each solver option, or for those in the set `only`.
---@param parser table
---@param only? table<string, boolean>
function flags.add_options(parser, only)
    local added = {}
    for _, option in ipairs(options.list()) do
        if not only or only[option.name] then
            added[#added + 1] = add_option(parser, option)
        end
    end
    parser:group("Solving", table.unpack(added))
end

--- The solver options among `args`, checked.
---@param args table
---@return mssp.Options
function flags.options(args)
    local given = {}
    for _, option in ipairs(options.list()) do
        local name = option.name
        given[name] = args[name]
        local valid, message = pcall(options.compile, { [name] = args[name] })
        if not valid then
            local flagged, found = message:gsub("%f[%w_]" .. name .. "%f[^%w_]", flag_of(name), 1)
            common.usage_error(found > 0 and flagged or flag_of(name) .. ": " .. message)
        end
    end
    return given
end

---@param parser table
function flags.add_store(parser)
    parser:mutex(
        parser:option("--store", "The cache of results (default: $MSSP_STORE, else mssp.db).")
            :argname("FILE"),
        parser:flag("--no-store", "Neither read nor write a store."))
end

--- Makes the store that `args` names the default one. Unlike the usual default, it must open.
---@param args table
---@return boolean?
---@return string? message
function flags.use_store(args)
    if args.no_store then
        mssp.default_store = false
    elseif args.store then
        local store, message = common.checked(mssp.open_store, args.store)
        if not store then
            return nil, message
        end
        mssp.default_store = store
    end
    return true
end

return flags

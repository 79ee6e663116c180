--- Groups of flags that several subcommands share, and what they stand for.
local common = require "mssp.cli.common"
local mssp = require "mssp"
local options = require "mssp.options"
local text = require "mssp.text"

local flags = {}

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

--- The flags among `given` that are for other solvers than the chosen one, if there are any.
---@param given mssp.Options
---@return string?
function flags.ignored(given)
    local ignored = {}
    for i, name in ipairs(options.ignored(given)) do
        ignored[i] = flag_of(name)
    end
    return ignored[1] and table.concat(ignored, ", ")
end

---@param parser table
---@return table option
function flags.add_store_file(parser)
    return parser:option("--store", "The store of results (default: $MSSP_STORE, else mssp.db).")
        :argname("FILE")
end

---@param parser table
function flags.add_store(parser)
    parser:mutex(flags.add_store_file(parser),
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

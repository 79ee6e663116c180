--- Reading a model, through a model checker if it is a program.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local text = require "mssp.text"

local load_module = {}

local NEEDS_CHECKER = { prism = true, nm = true, pm = true, jani = true }
local IS_EXPORT = { tra = true, drn = true, umb = true, pexp = true }

--- Constants and formulas may come first, but hardly more than this many bytes of them.
local LONGEST_PREAMBLE = 1 << 18

--- The names of the checkers, and of PRISM with the engine to try first.
load_module.CHECKERS = { "prism", "storm", "prism-explicit", "prism-symbolic" }

---@class mssp.LoadOptions
---@field labels? string A .lab file to use instead of the model's own labels.
---@field constants? string|table<string, number|boolean> For PRISM or Storm: "N=4" or {N = 4}.
--- By default the first of prism and storm that is installed.
---@field checker? "prism"|"storm"|"prism-explicit"|"prism-symbolic"
---@field progress? fun(seconds: number) Called many times a second while a checker runs.
---@field exact? boolean Have the checker export fractions.
--- Where to look for the checker's build, and to keep it. By default `mssp.default_store`, but only
--- if that exists.
---@field store? mssp.Store|string|false

--- An export may be called .mdp too, and begin with that word, but it has no module. Only a regular
--- file is the same as itself; a pipe could not be read again.
local function has_module(path)
    local file <close> = not path:find("\0") and core.same_file(path, path) and io.open(path, "rb")
    local start = (file and file:read(LONGEST_PREAMBLE) or ""):gsub("//[^\n]*", "")
    return start:find("%f[%w_]module%s+[%a_][%w_]*%s+[%a_][%w_]*%s*:") ~= nil
        or start:find("%f[%w_]endmodule%f[^%w_]") ~= nil and start:find("->", 1, true) ~= nil
end

--- Whether a model checker must build the file: by its name, or else since it has a PRISM module.
---@param path any
---@return boolean
function load_module.needs_checker(path)
    if type(path) ~= "string" then
        return false
    end
    local extension = text.extension(path)
    return NEEDS_CHECKER[extension] or not IS_EXPORT[extension] and has_module(path)
end

--- "K=2,p=0.5" for a table of constants. Anything else stays as it is.
---@param constants any
---@return any
function load_module.spell_constants(constants)
    if type(constants) ~= "table" then
        return constants
    end
    local settings = {}
    for name, value in pairs(constants) do
        if type(value) == "table" then
            error(("the constant %s must have one value, and no list or range"):format(name), 0)
        end
        local spelled = math.type(value) == "float" and text.exact(value) or tostring(value)
        settings[#settings + 1] = ("%s=%s"):format(name, spelled)
    end
    table.sort(settings)
    return table.concat(settings, ",")
end

---@param path string
---@param options mssp.LoadOptions?
---@param may_create? boolean Whether the store may be created; by default if `options` names it.
---@return mssp.Model?
---@return string? message
function load_module.model(path, options, may_create)
    options = arguments.check(options,
        { "labels", "constants", "checker", "exact", "store", "progress" })
    if options.progress ~= nil and type(options.progress) ~= "function" then
        error("progress must be a function, not " .. type(options.progress), 0)
    end
    if load_module.needs_checker(path) then
        local request, store = arguments.copy(options), options.store
        request.path, request.constants = path, load_module.spell_constants(options.constants)
        if may_create == nil then
            may_create = store ~= nil
        end
        if store == nil then
            store = require("mssp").default_store
        end
        return require("mssp.builds").model(request, store, may_create)
    elseif options.constants or options.checker then
        local file <close>, message = io.open(path)
        if not file and path ~= "-" then
            return nil, "cannot open " .. message
        end
        error("constants and a checker are only for .prism and .jani sources, not for exports", 0)
    end
    return core.load(path, options.labels)
end

return load_module

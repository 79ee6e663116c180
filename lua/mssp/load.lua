--- Reading a model, through a model checker if it is a program.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local text = require "mssp.text"

local load_module = {}

local NEEDS_CHECKER = { prism = true, nm = true, pm = true, jani = true }

---@class mssp.LoadOptions
---@field labels? string A .lab file to use instead of the model's own labels.
---@field constants? string|table<string, number|boolean> For PRISM or Storm: "N=4" or {N = 4}.
---@field checker? "prism"|"storm" By default the first of them that is installed.
---@field exact? boolean Have the checker export fractions.
--- Where to look for the checker's build, and to keep it. By default `mssp.default_store`, but only
--- if that exists.
---@field store? mssp.Store|string|false

--- Whether the file's name says that a model checker must build it.
---@param path any
---@return boolean
function load_module.needs_checker(path)
    return type(path) == "string" and NEEDS_CHECKER[text.extension(path)] or false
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
    options = arguments.check(options, { "labels", "constants", "checker", "exact", "store" })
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
        error("constants and a checker are only for .prism, .nm, .pm and .jani files", 0)
    end
    return core.load(path, options.labels)
end

return load_module

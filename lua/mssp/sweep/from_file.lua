--- The instance for a point of a grid whose experiment has no `instance` function.
local mssp = require "mssp"
local need = require("mssp.arguments").need
local properties = require "mssp.properties"
local spell_constants = require("mssp.load").spell_constants
local text = require "mssp.text"

local OF_INSTANCE = { "agents", "from", "to", "reward", "resolution", "deadline", "confidence",
    "cap", "cvar", "arrivals", "avoid" }
local SET_BY_PROPERTY = { "to", "avoid", "reward", "deadline", "cap", "cvar" }

--- The list that has the point's property, and its name or number there.
local function list_of(parameters)
    local prop = parameters.prop
    for _, key in ipairs(SET_BY_PROPERTY) do
        need(not parameters[key], ("`%s` cannot be combined with a property, which sets the "
            .. "targets, the reward and the question"):format(key))
    end
    local is_text = type(prop) == "string" and prop:find("[", 1, true)
    local path = parameters.properties
        or not is_text and text.extension(parameters.model) == "jani" and parameters.model
    need(path or is_text, ("`prop`: '%s' is no property, and there are no `properties` to pick it "
        .. "from"):format(prop))
    need(not (path and is_text), "with `properties`, `prop` takes a name or a number")
    local list = need((path and properties.load or properties.parse)(path or prop))
    local which = path and prop or nil
    need(which or #list:list() == 1, "a job takes one property; pick it with `prop`")
    return list, which
end

local function constants_of(parameters, list)
    if not (list and parameters.constants) then
        return parameters.constants
    end
    local spelled = tostring(spell_constants(parameters.constants))
    local others = need(properties.take_constants(list, spelled))
    return others[1] and table.concat(others, ",")
end

---@param parameters table
---@param exact boolean Whether a checker is to build the model with fractions.
---@return mssp.Instance, string name
return function(parameters, exact)
    need(parameters.model, "the grid needs a `model`, or the experiment an `instance` function")
    local found, which
    if parameters.prop or parameters.properties then
        found, which = list_of(parameters)
    end
    local list <close> = found
    local source = { labels = parameters.labels, constants = constants_of(parameters, list) }
    if list then
        need(list:screen(parameters.model, which, source))
    end
    source.checker, source.exact = parameters.checker, exact
    local model <close> = need(mssp.load(parameters.model, source))
    local spec = list and need(list:resolve(model, which)) or {}
    need(not (list and parameters.confidence) or spec.deadline,
        "`confidence` needs a property that asks for a chance")
    need(not (spec.from and parameters.from),
        "`from` cannot be combined with a filter that names another start")
    for _, key in ipairs(OF_INSTANCE) do
        spec[key] = parameters[key] or spec[key]
    end
    return need(mssp.instance(model, spec)), parameters.model
end

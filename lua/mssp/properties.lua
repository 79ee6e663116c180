--- Properties of PRISM, Storm and JANI, as the fields of an instance.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local load = require "mssp.load"

local properties = {}

---@alias mssp.Property {number: integer, name: string?, text: string}

---@class mssp.Properties
---@field list fun(self): mssp.Property[] All of them, also those that mssp cannot answer.
---@field lacks fun(self, constant: string): boolean Whether it is declared without a value.
---@field define fun(self, constant: string, value: string): true?, string?
---@field close fun(self)
local Properties = core.Properties

local LISTED_PROPERTIES = 20

--- A property by its name, or else by its number from 1.
---@param which string|integer
---@return mssp.Property?
---@return string? message
function Properties:find(which)
    arguments.object(self, "mssp.Properties")
    local all, listed = self:list(), {}
    for i, property in ipairs(all) do
        if which ~= nil and property.name == which then
            return property
        elseif i <= LISTED_PROPERTIES then
            listed[i] = property.name and ('%d "%s"'):format(i, property.name) or tostring(i)
        end
    end
    local numbered = all[tonumber(tostring(which):match("^%d+$") or 0)]
    if numbered then
        return numbered
    end
    return nil, ('there is no property "%s"; there %s%s'):format(which,
        #all == 0 and "are none" or (#all == 1 and "is " or "are ") .. table.concat(listed, ", "),
        #all > #listed and " and more" or "")
end

--- How to read a property's answer off a result.
---@class mssp.PropertyReading
---@field threshold? string For `mssp.verdict`, and so on the result's `value`.
---@field relation? "<="|"<"|">="|">" Likewise.
---@field is_of_no_arrival boolean Whether it asks for the chance that nobody arrives, as G does.
---@field prints_states boolean Whether its filter prints other values than the initial state's.
---@field is_strict_quantile? true If the confidence must be exceeded, and so was raised a little.

--- What a property asks: the fields `to`, `avoid`, `reward`, `deadline`, `confidence` and `from` for
--- `mssp.instance`.
---@param model mssp.Model
---@param which? string|integer By default the first.
---@return mssp.InstanceSpec?
--- A reading if those fields do not say all. On failure, a message that names the form.
---@return mssp.PropertyReading|string|nil
function Properties:resolve(model, which)
    arguments.object(self, "mssp.Properties")
    local property, message = self:find(which or 1)
    if not property then
        return nil, message
    end
    return core.resolve_property(self, property.number, model)
end

--- A field that contradicts the property, or has no use with it. Its name follows a "%s".
local function conflict(given, spec, reading)
    if given.confidence and not spec.deadline then
        return spec.confidence and "%sconfidence cannot be combined with a quantile"
            or "%sconfidence needs a property that asks for a chance"
    elseif given.resolution and not spec.reward then
        return "%sresolution needs a property with a reward"
    elseif given.from and spec.from then
        return "%sfrom cannot be combined with a filter that names another start"
    elseif reading and reading.threshold and (given.bound or given.confidence) then
        return (given.bound and "%sbound" or "%sconfidence")
            .. " cannot be combined with a property that has a threshold"
    end
end

--- As `resolve`, together with what the caller adds to the property, unless the two conflict.
---@param list mssp.Properties
---@param number integer
---@param model mssp.Model
---@param given {from: any, confidence: any, resolution: any, bound: any} It is not changed.
---@param prefix? string What messages put before a key, such as "--".
---@return mssp.InstanceSpec?
---@return mssp.PropertyReading|string|nil
function properties.pose(list, number, model, given, prefix)
    local spec, reading = core.resolve_property(list, number, model)
    local trouble = spec and conflict(given, spec, reading)
    if not spec or trouble then
        return nil, trouble and trouble:format(prefix or "") or reading
    end
    spec.from, spec.confidence = spec.from or given.from, spec.confidence or given.confidence
    spec.resolution = given.resolution
    return spec, reading
end

--- Whether a property may fit a model that a checker has yet to build, by the source alone.
---@param path string
---@param which? string|integer By default the first.
---@param options? {constants: string|table|nil, labels: string?} As for `mssp.load`.
---@return true?
---@return string? message As from `resolve`.
function Properties:screen(path, which, options)
    arguments.object(self, "mssp.Properties")
    options = arguments.check(options, { "constants", "labels" })
    local property, message = self:find(which or 1)
    if not property then
        return nil, message
    end
    if not load.needs_checker(path) then
        return true
    end
    return core.screen_property(path, options.labels, load.spell_constants(options.constants), nil,
        nil, self, property.number)
end

--- Gives the properties the constants that they lack, and returns the others, which are the model's.
---@param list mssp.Properties
---@param constants string Such as "N=4,T=10".
---@return string[]? settings
---@return string? message
function properties.take_constants(list, constants)
    local others = {}
    for setting in constants:gmatch("[^,]+") do
        local name, value = setting:match("^%s*([%w_]+)%s*=(.*)$")
        if name and list:lacks(name) then
            local defined, message = list:define(name, value)
            if not defined then
                return nil, message
            end
        else
            others[#others + 1] = setting
        end
    end
    return others
end

---@param text string
---@return mssp.Properties?, string?
function properties.parse(text)
    return core.properties(text, false)
end

---@param path string
---@return mssp.Properties?, string?
function properties.load(path)
    return core.properties(path, true)
end

return properties

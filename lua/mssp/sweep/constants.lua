--- A model's constants as parameters of a job or a stored result, where each has a key of its own.
local range = require "mssp.sweep.range"

local constants = {}

--- The parameters that say what a job's instance is, if no function makes it.
constants.FILE_PARAMETERS = { "model", "agents", "from", "to", "labels", "constants", "checker",
    "reward", "resolution", "deadline", "confidence", "cap", "cvar", "arrivals", "avoid", "prop",
    "properties" }

local IS_RESERVED = { agent = true, property = true } -- which the command line adds
for _, key in ipairs(constants.FILE_PARAMETERS) do
    IS_RESERVED[key] = true
end

--- The settings in "K=1,2,p=0.5". What has no "=" continues the list of the setting before it.
---@param spelled string
---@return {name: string?, value: string}[] settings Only the first can lack a name.
function constants.split(spelled)
    local settings = {}
    for piece in spelled:gmatch("[^,]*[^,%s][^,]*") do
        local name, value = piece:match("^%s*(.-)%s*=%s*(.-)%s*$")
        local last = settings[#settings]
        if name or not last then
            settings[#settings + 1] = { name = name, value = value or piece }
        else
            last.value = last.value .. "," .. piece
        end
    end
    return settings
end

--- The constant's name, or "const_NAME" if a parameter has that name or could have it.
---@param name string
---@param others? table Further parameters.
---@return string
function constants.key(name, others)
    local is_taken = IS_RESERVED[name] or others and others[name] ~= nil or name:find("^const_")
    return is_taken and "const_" .. name or name
end

--- Adds each constant to `parameters`, as a number or a Boolean if it is one.
---@param parameters table
---@param values table<string, number|boolean|string>
---@return table parameters
function constants.add(parameters, values)
    local added = {}
    for name, value in pairs(values) do
        if type(value) == "string" then
            value = range.value_of(value)
        end
        added[constants.key(name, parameters)] = value
    end
    for key, value in pairs(added) do
        parameters[key] = value
    end
    return parameters
end

--- The constants "K=2,p=0.5" as parameters.
---@param spelled string
---@return table
function constants.parameters(spelled)
    local values = {}
    for _, setting in ipairs(constants.split(spelled)) do
        if setting.name then
            values[setting.name] = setting.value
        end
    end
    return constants.add({}, values)
end

return constants

--- The flags that take a range or a list, as the axes of a table, and the points of that table.
local common = require "mssp.cli.common"
local constants = require "mssp.sweep.constants"
local copy = require("mssp.arguments").copy
local range = require "mssp.sweep.range"

local axes = {}

---@class mssp.Axis
---@field key string Among a job's parameters.
---@field values (string|integer)[] As the flag takes them.
---@field is_varied boolean Whether a range or a list was given, even of one value.
---@field constant? string Its name, if the axis is a constant.

local FLAGS = { "agents", "arrivals", "deadline", "confidence", "cap", "cvar" }

local takes_ranges = setmetatable({}, { __mode = "k" })

--- Lets the command's flags take ranges.
---@param parser table
function axes.allow(parser)
    takes_ranges[parser] = true
end

local function has_range(key, word)
    if key ~= "const" then
        return range.is_range(word)
    end
    for _, setting in ipairs(constants.split(word)) do
        if setting.name and range.is_range(setting.value) then
            return true
        end
    end
    return false
end

--- An argparse converter that keeps a range as it is spelled, if the command takes ranges.
---@param parser table
---@param key string The flag without its dashes.
---@param convert? fun(word: string): any, string? For one value.
---@return fun(word: string): any, string?
function axes.converter(parser, key, convert)
    return function(word)
        if has_range(key, word) then
            return takes_ranges[parser] and word or nil, ("--%s %s: a range or a list is for "
                .. "`mssp solve` and `mssp report`; this command takes one value"):format(key, word)
        elseif convert then
            return convert(word)
        end
        return word
    end
end

--- Whether some flag has a range or a list.
---@param args table
---@return boolean
function axes.any_varied(args)
    local found = false
    for _, word in ipairs(args.const) do
        found = found or has_range("const", word)
    end
    for _, key in ipairs(FLAGS) do
        found = found or has_range(key, args[key])
    end
    return found
end

local function axis_of(key, spelled, given_as)
    if not range.is_range(spelled) then
        return { key = key, values = { spelled }, is_varied = false }
    end
    local is_valid, values = pcall(range.values, spelled)
    if not is_valid then
        common.usage_error(("%s%s: %s"):format(given_as, spelled, values))
    end
    return { key = key, values = values, is_varied = true }
end

local function add_constants(list, word)
    for _, setting in ipairs(constants.split(word)) do
        local name = setting.name or ""
        if name == "" then
            common.usage_error(("--const takes NAME=VALUE, not '%s'"):format(word))
        end
        for _, earlier in ipairs(list) do
            if earlier.constant == name then
                common.usage_error(("the constant %s is given a second value"):format(name))
            end
        end
        list[#list + 1] = axis_of(constants.key(name), setting.value, ("--const %s="):format(name))
        list[#list].constant = name
    end
end

local function check_values(axis, given)
    for i, word in ipairs(axis.values) do
        local value = range.value_of(word)
        if axis.key == "agents" then
            axis.values[i] = math.type(value) == "integer" and value >= 1 and value
                or common.usage_error(("--agents %s: a number of agents is a whole number from 1, "
                    .. "not %s"):format(given, word))
        elseif axis.key == "arrivals" then
            axis.values[i] = (word == "all" or math.type(value) == "integer" and value >= 1)
                and value or common.usage_error(("--arrivals %s: a number of arrivals is a whole "
                    .. "number from 1, or all, not %s"):format(given, word))
        elseif type(value) ~= "number" and word ~= "inf" then
            common.usage_error(("--%s %s: '%s' is no number"):format(axis.key, given, word))
        end
    end
end

--- The constants in the order given, and then the agents and the question's numbers.
---@param args table
---@return mssp.Axis[]
function axes.of(args)
    local list = {}
    for _, word in ipairs(args.const) do
        add_constants(list, word)
    end
    for _, key in ipairs(FLAGS) do
        list[#list + 1] = args[key] and axis_of(key, args[key], ("--%s "):format(key))
        if range.is_range(args[key]) then
            check_values(list[#list], args[key])
        end
    end
    return list
end

--- Each combination of values, as a list with one for each axis. The last axis changes fastest.
---@param list mssp.Axis[]
---@return (string|integer)[][]
function axes.points(list)
    local count, positions, lists = 1.0, {}, {}
    for i, axis in ipairs(list) do
        count, positions[i], lists[i] = count * #axis.values, i, axis.values
    end
    if count > range.MOST_VALUES then
        common.usage_error(("the ranges make %.0f points together, and the most is %d; "
            .. "`mssp sweep` runs larger experiments"):format(count, range.MOST_VALUES))
    end
    return range.combinations(positions, lists)
end

--- The command line for one point alone.
---@param args table
---@param list mssp.Axis[]
---@param point (string|integer)[]
---@return table args
function axes.args_at(args, list, point)
    local own = copy(args)
    own.const = {}
    for i, axis in ipairs(list) do
        if axis.constant then
            table.insert(own.const, ("%s=%s"):format(axis.constant, point[i]))
        else
            own[axis.key] = point[i]
        end
    end
    return own
end

--- The point's values by their keys, as numbers or Booleans where they are such.
---@param list mssp.Axis[]
---@param point (string|integer)[]
---@return table
function axes.parameters_at(list, point)
    local parameters = {}
    for i, axis in ipairs(list) do
        parameters[axis.key] = point[i]
        if type(point[i]) == "string" then
            parameters[axis.key] = range.value_of(point[i])
        end
    end
    return parameters
end

return axes

--- Makes argparse's parsers, and adds what its releases lack.
local argparse = require "mssp.argparse"
local common = require "mssp.cli.common"

local Parser = getmetatable(argparse())
local Option = getmetatable(argparse():option("--any"))

-- Ubuntu 22.04 has argparse 0.6, which is without it.
if not Option.choices then
    function Option:choices(words)
        local complaint = ("argument for option '%s' must be one of '%s'")
            :format(self._name, table.concat(words, "', '"))
        return self:argname(self._argname or ("{%s}"):format(table.concat(words, ",")))
            :convert(function(given)
                for _, word in ipairs(words) do
                    if word == given then
                        return word
                    end
                end
                return nil, complaint
            end)
    end
end

-- A repeated option silently replaces the earlier one. argparse tells only the option's action.
local plain_action = Option._get_action
function Option:_get_action()
    local action, initial = plain_action(self)
    local warned = false
    return function(result, target, values, replaces)
        if replaces and not warned then
            warned = true
            common.warn(("warning: %s is given more than once%s")
                :format(self._name, self._maxargs > 0 and "; the last one counts" or ""))
        end
        return action(result, target, values, replaces)
    end, initial
end

-- argparse breaks its lines within commands to paste, and leaves a written usage unwrapped.
function Parser:get_help()
    return require("mssp.cli.help").page(self)
end

--- A parser that reports mistakes as bad usage.
---@param name string
---@param description string
---@param epilog string
---@return table
return function(name, description, epilog)
    local parser = argparse(name, description, epilog)
    parser.error = function(_, message)
        common.usage_error(message)
    end
    return parser
end

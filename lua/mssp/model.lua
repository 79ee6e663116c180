--- Models: the methods that are written in Lua, and the annotations of those in C.
local core = require "mssp.core"

--- States count from 0 as in the file, and so do the choices of a state.
---@class mssp.Model
---@field states fun(self): integer
---@field choices fun(self): integer
---@field transitions fun(self): integer
---@field hash fun(self): string
---@field labels fun(self): string[]
---@field variables fun(self): string[]
---@field notes fun(self): string[] What was repaired or ignored on loading.
---@field values fun(self, state: integer): table<string, integer|boolean>
---@field choice_count fun(self, state: integer): integer
---@field action fun(self, state: integer, choice: integer): string Empty if it has no name.
---@field successors fun(self, state: integer, choice: integer): mssp.Edge[]
---@field select fun(self, text: string): integer[]?, string?
---@field save fun(self, stem: string): true?, string? Writes PRISM's .tra, .lab and .sta.
---@field close fun(self)
local Model = core.Model

---@alias mssp.Edge {state: integer, probability: number}

--- "(x=2, y=3)", or "state 7" in a model without variables.
---@param state integer
---@param since? integer Leave out the variables that have the same value in this state.
---@return string
function Model:describe(state, since)
    local values, earlier = self:values(state), since and self:values(since) or {}
    local parts = {}
    for _, name in ipairs(self:variables()) do
        if values[name] ~= earlier[name] then
            parts[#parts + 1] = ("%s=%s"):format(name, values[name])
        end
    end
    return #parts > 0 and "(" .. table.concat(parts, ", ") .. ")" or "state " .. state
end

--- The choice's action, with its position wherever the name alone would not identify it.
---@param state integer
---@param choice integer
---@return string
function Model:describe_choice(state, choice)
    local choices, name = self:choice_count(state), self:action(state, choice)
    if name == "" then
        return choices == 1 and "step" or "choice " .. choice
    end
    for other = 0, choices - 1 do
        if other ~= choice and self:action(state, other) == name then
            return ("%s (choice %d)"):format(name, choice)
        end
    end
    return name
end

return Model

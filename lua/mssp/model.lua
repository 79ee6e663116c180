--- Models: the methods that are written in Lua, and the annotations of those in C.
local arguments = require "mssp.arguments"
local core = require "mssp.core"
local text = require "mssp.text"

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
---@field labelled fun(self, label: string): integer[]? Its states; nil if there is no such label.
---@field first_choice fun(self, state: integer): integer The choices of all earlier states.
---@field deadlocks fun(self): integer[] The states that only loop.
---@field ranges fun(self): {name: string, type: "integer"|"boolean", min: integer, max: integer}[]
---@field has_fractions fun(self): boolean Whether decimals cannot spell some probability.
---@field label_hint fun(self): string? How to get labels that the export may have left out.
---@field built_with fun(self): mssp.BuiltWith? Nil unless a model checker built it.
---@field rewards fun(self): string[] The reward structures' names, which may be empty or repeat.
---@field find_reward fun(self, reward: mssp.Reward): integer?, string? Its number.
---@field state_reward fun(self, state: integer, reward: mssp.Reward): number, string Also as "n/d".
---@field branches fun(self, state: integer, choice: integer, reward?: mssp.Reward): mssp.Branch[]
---@field duration_range fun(self, reward: mssp.Reward): number, number The least and the most.
---@field close fun(self)
local Model = core.Model

---@class mssp.BuiltWith
---@field constants string "K=2,p=0.5", sorted by name; empty if none were given.
---@field checker "prism"|"storm" The one that ran.
---@field exact boolean Whether fractions were asked for.

---@alias mssp.Edge {state: integer, probability: number}

--- A reward structure's name, or its number from 1.
---@alias mssp.Reward string|integer

--- An outcome of a choice. A model with rewards may have several for one successor.
---@class mssp.Branch
---@field state integer
---@field probability number
---@field reward number The transition's own.
---@field exact_reward string The same as "n/d" or "n".
---@field duration number With the source's state reward; 1 if no reward was asked for.

--- "(x=2, y=3)", or "state 7" in a model without variables.
---@param state integer
---@param since? integer Leave out the variables that have the same value in this state.
---@return string
function Model:describe(state, since)
    arguments.object(self, "mssp.Model")
    local values, earlier = self:values(state), since and self:values(since) or {}
    local parts = {}
    for _, name in ipairs(self:variables()) do
        if values[name] ~= nil and values[name] ~= earlier[name] then
            parts[#parts + 1] = ("%s=%s"):format(name, values[name])
        end
    end
    return #parts > 0 and "(" .. table.concat(parts, ", ") .. ")" or "state " .. state
end

--- The first few of some states, by number and variables.
---@param states integer[]
---@param most? integer
---@return string
function Model:describe_states(states, most)
    arguments.object(self, "mssp.Model")
    most = math.type(most) == "integer" and most or #arguments.table(states, "the states")
    local shown = {}
    for i = 1, math.min(#arguments.table(states, "the states"), most) do
        shown[i] = #self:variables() > 0 and next(self:values(states[i]))
            and ("%d %s"):format(states[i], self:describe(states[i])) or states[i]
    end
    return table.concat(shown, ", ") .. (#states > most and ", ..." or "")
end

---@class mssp.SaveOptions
---@field format? "prism"|"drn" By default DRN if the path ends in .drn.
---@field decimals? boolean Round fractions, as PRISM needs without -exact.
---@field rewards? boolean Write a reward of 1 in each state instead of the model's own.
---@field chain? boolean Write a DTMC.
---@field identifiers? boolean Make every name an identifier, as PRISM needs.

--- Writes DRN, or PRISM's .tra, .lab, .sta, .srew and .trew.
---@param path string For PRISM's files, the .tra or their stem.
---@param options? mssp.SaveOptions
---@return true?
---@return string? message
function Model:save(path, options)
    options = arguments.check(options, { "format", "decimals", "rewards", "chain", "identifiers" })
    local format = options.format
        or type(path) == "string" and text.extension(path) == "drn" and "drn" or "prism"
    if format ~= "prism" and format ~= "drn" then
        error(('the format must be "prism" or "drn", not %s'):format(format), 0)
    end
    return core.save_model(self, path, format == "drn", arguments.flag(options, "decimals"),
        arguments.flag(options, "rewards"), arguments.flag(options, "chain"),
        arguments.flag(options, "identifiers"))
end

--- A sentence about the names that `save` changes because the format cannot hold them, or "".
---@param format "prism"|"drn"
---@param identifiers? boolean As for `save`.
---@param rewards? boolean As for `save`.
---@return string?
---@return string? message
function Model:describe_renaming(format, identifiers, rewards)
    return core.describe_renaming(self, format == "drn", identifiers, rewards)
end

--- The choice's action, with its position wherever the name alone would not identify it.
---@param state integer
---@param choice integer
---@return string
function Model:describe_choice(state, choice)
    arguments.object(self, "mssp.Model")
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

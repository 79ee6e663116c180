--- Uses what a saved strategy records of its agents and of its model's constants. The record only
--- fills in what a command would otherwise have to ask for; it never overrules a flag or a default.
local check = require "mssp.export.check"
local needs_checker = require("mssp.load").needs_checker
local saved = require "mssp.cli.saved"
local subject = require "mssp.cli.subject"

local origin = {}

--- More than this is not worth pasting.
local LONGEST_FLAGS = 160

local function unset_constants(args, built)
    local given, unset = "," .. table.concat(args.const, ","):gsub("%s", ""), {}
    for name, value in built.constants:gmatch("([^,=]+)=([^,]*)") do
        unset[#unset + 1] = not given:find("," .. name .. "=", 1, true) and name .. "=" .. value
            or nil
    end
    return table.concat(unset, ",")
end

--- Builds the model as the strategy's was built, as far as the flags do not say otherwise. If that
--- gives the strategy's model, it becomes the command's. Returns a note on the constants taken.
---@param args table
---@param word string A strategy file or a stored run.
---@return string?
function origin.build_model(args, word)
    local recorded = needs_checker(args.model) and not args.built and saved.origin(args, word)
    local built = recorded and recorded.built_with
    if not built then
        return nil
    end
    local unset = unset_constants(args, built)
    local flags = setmetatable({ const = { table.unpack(args.const) },
        exact = args.exact or built.exact,
        checker = (args.checker or "prism") == "prism" and built.checker:find("^prism")
            and saved.checker_of(built) or args.checker or built.checker }, { __index = args })
    flags.const[#flags.const + 1] = unset ~= "" and unset or nil
    local is_built, model = pcall(subject.load_file, flags)
    if is_built then
        args.built, args.const = model:hash() == recorded.model and model or nil, flags.const
        return unset ~= "" and ("Taken from the strategy: --const %s."):format(unset) or nil
    end
end

--- A label if one has just these states; for one state its variables; and otherwise their numbers.
local function spell_states(model, states)
    local numbers = table.concat(states, ",")
    for _, label in ipairs(model:labels()) do
        if numbers ~= "" and table.concat(model:select(label) or {}, ",") == numbers then
            return check.quote(label)
        end
    end
    local described = #states == 1 and model:describe(states[1])
    if described and table.concat(model:select(described) or {}, ",") == numbers then
        return check.quote(described)
    end
    return numbers == "" and "false" or numbers
end

--- The flags that name these agents, unless they are too long.
---@param model mssp.Model
---@param groups mssp.AgentGroup[]
---@return string?
function origin.flags(model, groups)
    local flags, length = {}, 0
    for _, group in ipairs(groups) do
        local flag = (#groups == 1 and "--from %s --to %s" or "--agent %s %s")
            :format(spell_states(model, { group.from }), spell_states(model, group.to))
        for _ = 1, #groups == 1 and 1 or group.count do
            flags[#flags + 1], length = flag, length + #flag
            if length > LONGEST_FLAGS then
                return nil
            end
        end
    end
    return table.concat(flags, " ")
end

return origin

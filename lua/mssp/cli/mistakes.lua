--- Catches the mistakes in a command line for which argparse has no useful message. It would read
--- -const as the flags -c, -o, -n, -s and -t, and suggest -h.
local common = require "mssp.cli.common"

local mistakes = {}

local function refuse(complaint, advice)
    common.usage_error(advice and complaint .. "\n" .. advice or complaint)
end

--- The subcommand of `parser` with this name. Any other name is bad usage.
---@param parser table
---@param name string
---@return table
function mistakes.subcommand(parser, name)
    for _, command in ipairs(parser._commands) do
        if command._name == name then
            return command
        end
    end
    refuse(("unknown command '%s'"):format(name),
        require("mssp.cli.suggestions").for_command(parser, name))
end

local function add_options(known, parser)
    for _, option in ipairs(parser._options) do
        for _, alias in ipairs(option._aliases) do
            known[alias] = option
        end
    end
    return known
end

local function is_negative_number(word)
    return word:find("^%-%.?%d") or word == "-inf"
end

--- Refuses unknown flags and commands, and returns the words for argparse. In these a negative
--- number is joined to its flag, so that the flag's own check speaks of it.
---@param parser table
---@param words string[]
---@return string[]
function mistakes.check_words(parser, words)
    local known, checked = add_options({}, parser), {}
    for i, word in ipairs(words) do
        local flag, before = word:match("^%-%-[^=]+") or word, known[checked[#checked]]
        if word == "--" or word == "--help" or word == "-h" then
            return table.move(words, i, #words, #checked + 1, checked)
        elseif before and before._maxargs == 1 and is_negative_number(word) then
            word = table.remove(checked) .. "=" .. word
        elseif word:find("^%-.") and not known[flag] then
            flag = flag:match("^[^=]*")
            refuse(("unknown option '%s'"):format(flag),
                require("mssp.cli.suggestions").for_flag(parser, known, flag))
        elseif not known[flag] and parser._commands[1] then
            parser = mistakes.subcommand(parser, word)
            add_options(known, parser)
        end
        checked[#checked + 1] = word
    end
    return checked
end

--- P=? [...], R{"time"}min=? [...] and P>=1 [...], or only their path: F "goal", F<=9 x=2, a U b.
--- No expression over states has these forms, whatever its variables are called.
local PROPERTY_FORMS = {
    "=%s*%?", "^%s*[PRT]%l*%s*[<>{].*%[.*%]",
    '^[%s%[]*[FG]%s*["(!]', "^[%s%[]*[FG]%s+[%a_]", '^[%s%[]*F%s*<=?%s*[%d.]+%s+[%a_"(]',
    '[%w_")]%s+U%s+[%a_"(!]',
}

local function is_property(states)
    for _, form in ipairs(type(states) == "string" and PROPERTY_FORMS or {}) do
        if states:gsub('"[^"]*"', '""'):find(form) then
            return true
        end
    end
    return false
end

--- A path alone needs an operator. Only a plain F has an expected time.
local function completed(property)
    if property:find("[%w?}]%s*%[") or property:find("=%s*%?") then
        return property
    end
    local path = property:match("^[%s%[]*(.-)[%s%]]*$")
    return ("%s=? [%s]"):format(path:find("^F%s*[^%s<]") and "Tmin" or "Pmax", path)
end

local function check_not_property(flag, states)
    if type(states) == "table" then
        for _, item in ipairs(states) do
            check_not_property(flag, item)
        end
    elseif is_property(states) then
        local property = completed(states)
        refuse(("%s takes states, such as goal or 'x=2 & y>3', but this is %sa property"):format(
            flag, property == states and "" or "part of "),
            ("A property goes to --prop, as in: --prop '%s'"):format((property:gsub("'", "'\\''"))))
    end
end

--- A stray word after the model is taken for a properties file.
local function check_properties_file(word)
    local file <close> = word and io.open(word)
    if not word or file then
        return
    elseif is_property(word) then
        refuse("this is a property, where the name of a properties file was expected: " .. word,
            "A property goes to --prop.")
    elseif word:find("^[%a_][%w_]*=[^/]*$") then
        refuse(("'%s' is no properties file"):format(word),
            "Constants go to --const, with commas and no spaces between them: --const N=4,p=0.5")
    end
end

--- Refuses a property where states are expected, before any model is built.
---@param args table
function mistakes.check_states(args)
    check_properties_file(args.properties)
    for _, key in ipairs { "to", "from", "avoid", "agent", "among" } do
        check_not_property("--" .. key, args[key])
    end
end

return mistakes

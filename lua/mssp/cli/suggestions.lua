--- What someone may have meant by an unknown flag or command. No advice is better than a far guess.
local habits = require "mssp.cli.habits"

local suggestions = {}

local MOST_NAMED = 4

--- The least number of insertions, deletions, replacements and swaps of neighbours.
local function edit_distance(a, b)
    local rows = {}
    for i = 0, #a do
        rows[i] = { [0] = i }
        for j = 1, #b do
            local cost = i == 0 and j or math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1,
                rows[i - 1][j - 1] + (a:byte(i) == b:byte(j) and 0 or 1))
            if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
                cost = math.min(cost, rows[i - 2][j - 2] + 1)
            end
            rows[i][j] = cost
        end
    end
    return rows[#a][#b]
end

--- A name as it is compared: without dashes or underscores, and in lower case.
local function bare(name)
    return (name:gsub("[-_]", ""):gsub("[A-Z]", function(letter)
        return string.char(letter:byte() + 32) -- string.lower follows the locale
    end))
end

local function filter(names, fits)
    local kept = {}
    for _, name in ipairs(names) do
        kept[#kept + 1] = fits(bare(name)) and name or nil
    end
    return kept[1] and kept
end

local function same(names, word)
    return filter(names, function(name) return name == bare(word) end)
end

local function completions(names, word)
    word = bare(word)
    return #word >= 3 and filter(names, function(name) return name:sub(1, #word) == word end)
end

--- A slip of one letter, or of two in a long word.
local function near_misses(names, word)
    word = bare(word)
    for slips = 1, #word >= 8 and 2 or #word >= 3 and 1 or 0 do
        local near = filter(names, function(name)
            return math.abs(#name - #word) <= slips and edit_distance(name, word) <= slips
                and (#word > 3 or name:byte() == word:byte())
        end)
        if near then
            return near
        end
    end
end

local function listing(names, conjunction)
    local shown = math.min(#names, MOST_NAMED)
    if shown < #names then
        return ("'%s' %s others"):format(table.concat(names, "', '", 1, shown), conjunction)
    end
    return shown == 1 and ("'%s'"):format(names[1]) or ("'%s' %s '%s'"):format(
        table.concat(names, "', '", 1, shown - 1), conjunction, names[shown])
end

local function did_you_mean(names)
    return names and ("Did you mean %s?"):format(listing(names, "or")) or nil
end

--- The commands under `parser`, such as "store list", for which `fits` holds.
local function commands_where(fits, parser, prefix, found)
    for _, command in ipairs(parser._commands) do
        found[#found + 1] = fits(command) and prefix .. command._name or nil
        commands_where(fits, command, prefix .. command._name .. " ", found)
    end
    return found[1] and found
end

local function all_commands_where(fits)
    return commands_where(fits, require("mssp.cli").parser {}, "", {})
end

local function from_habit(known, word)
    for _, habit in ipairs(habits[word:match("^%-*(.*)")] or habits[bare(word)] or {}) do
        if not habit.flag or known[habit.flag] then
            local question = did_you_mean(habit.flag and { habit.flag })
            return question and habit.advice and question .. " " .. habit.advice
                or question or habit.advice
        end
    end
end

--- Names the commands that have the flag, or the one that it stands for by habit.
local function from_other_commands(parser, word)
    local habit = (habits[bare(word)] or {})[1]
    local meant, flag = habit and habit.flag or word, nil
    local commands = all_commands_where(function(command)
        for _, option in ipairs(command._options) do
            if bare(option._name) == bare(meant) then
                flag = option._name
                return true
            end
        end
    end)
    return commands and ("'%s' is an option of %s%s."):format(flag, listing(commands, "and"),
        parser._commands[1] and ", and comes after the command" or "")
end

local function takes_script_arguments(parser)
    return parser._arguments[1] and parser._arguments[1]._name == "script"
end

---@param parser table The command to which the flag was given.
---@param known table<string, table> Its flags.
---@param word string
---@return string?
function suggestions.for_flag(parser, known, word)
    local flags = {}
    for flag in pairs(known) do
        flags[#flags + 1] = flag:find("^%-%-") and flag or nil
    end
    table.sort(flags)
    if takes_script_arguments(parser) then
        local guess = did_you_mean(same(flags, word) or near_misses(flags, word))
        return (guess and guess .. " " or "") .. "Put -- before the script's own flags."
    elseif not word:find("^%-+%a[%w_:-]*$") then
        return "Write a value that starts with a dash as --FLAG=VALUE, and an argument after --."
    end
    return did_you_mean(same(flags, word)) or from_habit(known, word)
        or did_you_mean(completions(flags, word)) or from_other_commands(parser, word)
        or did_you_mean(near_misses(flags, word))
end

---@param parser table What the command was looked for in.
---@param word string
---@return string?
function suggestions.for_command(parser, word)
    local names = {}
    for _, command in ipairs(parser._commands) do
        names[#names + 1] = command._name
    end
    if not parser._parent and word:find("[./]") then
        return "The command comes first, as in `mssp solve MODEL`."
    elseif word == "version" or word == "help" then
        return did_you_mean { word == "help" and "help " .. parser._name or "--version" }
    end
    return did_you_mean(same(names, word) or completions(names, word) or near_misses(names, word)
        or not parser._parent and all_commands_where(function(command)
            return command._name == word
        end))
end

return suggestions

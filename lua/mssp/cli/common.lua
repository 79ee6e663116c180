--- What every subcommand needs.
local core = require "mssp.core"
local text = require "mssp.text"

local common = {}

--- Ends the command with exit status 2.
---@param message string
function common.usage_error(message)
    error({ usage = message })
end

--- Like `assert`: ends the command with exit status 1 and the message unless there is a value.
common.need = require("mssp.arguments").need

--- What any call may raise, however well it is used.
local NO_MISUSE = { interrupted = true, ["not enough memory"] = true }

--- Calls `action`, and treats what it raises as bad usage.
---@param action function
---@return any ...
function common.checked(action, ...)
    local results = table.pack(pcall(action, ...))
    if not results[1] and (NO_MISUSE[results[2]] or type(results[2]) == "table") then
        error(results[2], 0)
    elseif not results[1] then
        common.usage_error(tostring(results[2]))
    end
    return table.unpack(results, 2, results.n)
end

---@param message string
function common.warn(message)
    io.stderr:write("mssp: ", text.printable(message), "\n")
end

--- A script or a query, in any encoding that models may have, with plain line ends.
---@param path string
---@return string
function common.read_text(path)
    local content = common.need(core.read_file(path))
    if not utf8.len(content) then
        common.warn(("warning: %s is not in UTF-8, so names in it may not match"):format(path))
    end
    return (content:gsub("\r\n?", "\n"))
end

--- An argparse converter for the value of `flag`.
---@param flag string
---@return fun(word: string): number?, string?
function common.number(flag)
    return function(word)
        return tonumber(word), ("%s takes a number, not '%s'"):format(flag, word)
    end
end

--- The same for a whole number within a range.
---@param flag string
---@param min integer
---@param max integer
---@return fun(word: string): integer?, string?
function common.whole(flag, min, max)
    return function(word)
        local number = math.tointeger(tonumber(word) or 0.5)
        return number and number >= min and number <= max and number or nil,
            ("%s takes a whole number from %d to %d, not '%s'"):format(flag, min, max, word)
    end
end

--- Adds a subcommand to `parser` for each module under `package`. When `words` names one, the
--- others are not even loaded.
---@param parser table
---@param package string
---@param words string[]
---@return table<string, mssp.Command>
function common.add_commands(parser, package, words)
    local names, commands, rest = {}, {}, table.move(words, 2, #words, 1, {})
    for _, module in ipairs(core.modules) do
        if module == ("%s.%s"):format(package, words[1]) then
            names = { words[1] }
            break
        elseif module:sub(1, #package + 1) == package .. "." then
            names[#names + 1] = module:sub(#package + 2)
        end
    end
    for _, name in ipairs(names) do
        commands[name] = require(package .. "." .. name)
        local subparser = parser:command(name, commands[name].summary)
        commands[name].configure(subparser, rest)
        subparser:flag("--json", "Print one JSON object and nothing else.")
            :action(function(args)
                args.json = true
            end)
    end
    return commands
end

--- A command whose own subcommands are the modules under `package`.
---@param summary string
---@param package string
---@return mssp.Command
function common.group(summary, package)
    local group, commands = { summary = summary }, nil
    function group.configure(parser, words)
        parser:command_target("subcommand")
        commands = common.add_commands(parser, package, words)
    end
    function group.run(args)
        return commands[args.subcommand].run(args)
    end
    return group
end

return common

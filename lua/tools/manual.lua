-- A build step: mssp run manual.lua FOLDER
-- Writes the man page and the shells' completions from the command's own definition.
local mssp = require "mssp"

local folder = ...
local parser = require("mssp.cli").parser {}
local lines = {}

local function add(pattern, ...)
    local words = { ... }
    for i, word in ipairs(words) do
        words[i] = word:gsub("\\", "\\e"):gsub("%-", "\\-"):gsub("^[.']", "\\&%0")
    end
    lines[#lines + 1] = pattern:format(table.unpack(words))
end

local function add_command(command, name)
    if #command._commands == 0 then
        add('.SS "%s"\n%s', name, command._description)
        add(command._epilog and "%s" or ".", command._epilog)
        for _, elements in ipairs { command._arguments, command._options } do
            for _, element in ipairs(elements) do
                local label = table.concat(element:_get_label_lines(), ""):gsub(" +", " ")
                if not label:find("%-%-help") and not label:find("%-%-json") then
                    add('.TP\n\\fB%s\\fR\n%s', label, element._description)
                end
            end
        end
    end
    for _, subcommand in ipairs(command._commands) do
        add_command(subcommand, name .. " " .. subcommand._name)
    end
end

add('.TH MSSP 1 "" "mssp %s"', mssp.version)
add(".SH NAME\nmssp \\- multiagent stochastic shortest paths")
add(".SH SYNOPSIS\n.B mssp\n.I COMMAND\n[\\fIARGUMENT\\fR...] [\\fB%s\\fR] [\\fB%s\\fR]", "--json",
    "--help")
add(".SH DESCRIPTION\n%s\n%s", parser._description,
    "With --json, a command prints one object and nothing else on standard output.")
add(".SH COMMANDS")
add_command(parser, "mssp")
add(".SH ENVIRONMENT\n.TP\n.B MSSP_STORE\n%s\n.TP\n.B TMPDIR\n%s",
    "The store of results, instead of mssp.db in the current folder.",
    "Where PRISM or Storm exports a model for mssp to read.")
add(".TP\n.B COLUMNS\n%s", "The width at which text is wrapped if it does not go to a terminal.")
add('.SH "EXIT STATUS"\n0 with an answer, 1 for bad input or a failure, 2 for bad usage.')
add('.SH "SEE ALSO"\nThe manual and the examples in share/doc/mssp under the prefix of mssp.')

assert(mssp.write_file(folder .. "/mssp.1", table.concat(lines, "\n") .. "\n"))
if parser.get_bash_complete then -- from argparse 0.7
    assert(mssp.write_file(folder .. "/mssp.bash", parser:get_bash_complete()))
    assert(mssp.write_file(folder .. "/mssp.zsh", parser:get_zsh_complete()))
    assert(mssp.write_file(folder .. "/mssp.fish", parser:get_fish_complete()))
end

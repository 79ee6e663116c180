--- Lays out the help of one of argparse's parsers at the current width.
local text = require "mssp.text"

local help = {}

local LABEL_INDENT = "   "
local USAGE_INDENT = (" "):rep(#"Usage: ")
local DESCRIPTION_INDENT, NARROW_INDENT = (" "):rep(25), (" "):rep(7)
--- Below this width, descriptions stand under their labels instead of beside them.
local TWO_COLUMNS = 56

--- A bracket such as [--from STATE] stays on one line.
local function usage_pieces(line)
    local pieces, depth = {}, 0
    for word in line:gmatch("%S+") do
        if depth > 0 or (pieces[#pieces] or ""):find("^%-%-[%w-]+$") and word:find("^%u") then
            pieces[#pieces] = pieces[#pieces] .. " " .. word
        else
            pieces[#pieces + 1] = word
        end
        depth = depth + select(2, word:gsub("[%[(]", "")) - select(2, word:gsub("[%])]", ""))
    end
    return pieces
end

local function usage_of(parser)
    local lines = {}
    for line in parser:usage_max_width(math.maxinteger):get_usage():gmatch("[^\n]+") do
        lines[#lines + 1] = text.fill(usage_pieces(line), line:match("^ *"), USAGE_INDENT .. "    ")
    end
    return table.concat(lines, "\n")
end

local function paragraphs(content, indent)
    return (content:gsub("[^\n]+", function(line)
        return text.wrap(line, indent .. line:match("^ *"))
    end))
end

local function entry(element)
    local label = LABEL_INDENT .. table.concat(element:_get_label_lines(), " "):gsub(" +", " ")
    local indent = text.width() >= TWO_COLUMNS and DESCRIPTION_INDENT or NARROW_INDENT
    local description = paragraphs(element:_get_description(), indent)
    return #label < #indent and label .. description:sub(#label + 1) or label .. "\n" .. description
end

local function add_section(blocks, title, elements, listed)
    local lines = { text.wrap(title .. ":", "") }
    for _, element in ipairs(elements) do
        if not (listed[element] or element._hidden) then
            lines[#lines + 1], listed[element] = entry(element), true
        end
    end
    blocks[#blocks + 1] = lines[2] and table.concat(lines, "\n")
end

---@param parser table
---@return string
function help.page(parser)
    local blocks, listed = { usage_of(parser), paragraphs(parser._description, "") }, {}
    add_section(blocks, "Arguments", parser._arguments, listed)
    for _, group in ipairs(parser._groups) do
        add_section(blocks, group.name, group, listed)
    end
    add_section(blocks, parser._groups[1] and "Other options" or "Options", parser._options, listed)
    add_section(blocks, "Commands", parser._commands, listed)
    blocks[#blocks + 1] = parser._epilog and paragraphs(parser._epilog, "")
    return table.concat(blocks, "\n\n")
end

return help

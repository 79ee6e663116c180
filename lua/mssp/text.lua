--- Wording and layout that the reports share.
local text = {}

local WIDTH = 88

--- A number with a decimal point in any locale.
---@param value number
---@param digits? integer Significant digits; 7 by default.
---@return string
function text.number(value, digits)
    if value == math.huge then
        return "infinite"
    end
    return (("%." .. (digits or 7) .. "g"):format(value):gsub("[^0-9a-z+-]+", "."))
end

---@param fraction number
---@return string
function text.percent(fraction)
    return text.number(100 * fraction, fraction >= 0.9995 and 7 or 3) .. "%"
end

--- "1 agent", "2 agents".
---@param count integer
---@param noun string
---@return string
function text.count(count, noun)
    return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

--- Keeps names from users' files from steering the terminal.
---@param line string
---@return string
function text.printable(line)
    return (line:gsub("[\0-\8\11-\31\127]", "?"))
end

--- Joins pieces by spaces into indented lines, never breaking a piece.
---@param pieces string[]
---@param indent string
---@return string
function text.fill(pieces, indent)
    local lines = {}
    for _, piece in ipairs(pieces) do
        if #lines > 0 and #lines[#lines] + 1 + #piece <= WIDTH then
            lines[#lines] = lines[#lines] .. " " .. piece
        else
            lines[#lines + 1] = indent .. piece
        end
    end
    return table.concat(lines, "\n")
end

---@param sentence string
---@param indent string
---@return string
function text.wrap(sentence, indent)
    local words = {}
    for word in sentence:gmatch("[^ ]+") do
        words[#words + 1] = word
    end
    return text.fill(words, indent)
end

--- Aligns rows of cells in columns.
---@param rows string[][]
---@return string
function text.columns(rows)
    local widths, lines = {}, {}
    local function width(cell)
        return utf8.len(cell) or #cell
    end
    for _, row in ipairs(rows) do
        for i, cell in ipairs(row) do
            widths[i] = math.max(widths[i] or 0, i < #row and width(cell) or 0)
        end
    end
    for n, row in ipairs(rows) do
        local cells = {}
        for i, cell in ipairs(row) do
            cells[i] = i < #row and cell .. (" "):rep(widths[i] - width(cell)) or cell
        end
        lines[n] = table.concat(cells, "  ")
    end
    return table.concat(lines, "\n")
end

return text

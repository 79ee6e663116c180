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

--- The shortest spelling that reads back as the same number, in any locale.
---@param value number
---@return string
function text.exact(value)
    if math.type(value) == "integer" then
        return ("%d"):format(value)
    end
    local spelled
    for digits = 15, 17 do
        spelled = ("%." .. digits .. "g"):format(value)
        if tonumber(spelled) == value then
            break
        end
    end
    return (spelled:gsub("[^0-9a-z+-]+", "."))
end

--- "1-3, 7" for ascending numbers, and the number of such ranges.
---@param numbers integer[]
---@param most? integer Ranges after these become "...".
---@return string, integer
function text.ranges(numbers, most)
    local ranges, first = {}, numbers[1]
    for i, number in ipairs(numbers) do
        if numbers[i + 1] ~= number + 1 then
            ranges[#ranges + 1] = first == number and number or first .. "-" .. number
            first = numbers[i + 1]
        end
    end
    local shown = math.min(#ranges, most or #ranges)
    return table.concat(ranges, ", ", 1, shown) .. (shown < #ranges and ", ..." or ""), #ranges
end

--- What follows a file name's last dot, in lower case; empty if there is none.
---@param path string
---@return string
function text.extension(path)
    return ((path:match("%.([^./]*)$") or ""):gsub("[A-Z]", function(letter)
        return string.char(letter:byte() + 32) -- string.lower follows the locale
    end))
end

--- Names need not be UTF-8, but JSON, HTML and CSV must be.
---@param name string
---@return string
function text.utf8(name)
    local parts, from = {}, 1
    while true do
        local _, bad = utf8.len(name, from)
        parts[#parts + 1] = name:sub(from, bad and bad - 1)
        if not bad then
            return table.concat(parts, "\u{FFFD}")
        end
        from = bad + 1
    end
end

---@param fraction number
---@return string
function text.percent(fraction)
    return text.number(100 * fraction, (fraction >= 0.9995 and fraction < 1 or fraction >= 99) and 7
        or fraction >= 1 and 4 or 3) .. "%"
end

--- "1 agent", "2 agents".
---@param count integer
---@param noun string
---@return string
function text.count(count, noun)
    return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

--- What values are counted in: "steps", the reward's name, or "units of reward 2".
---@param reward string? As a clock or a result names it.
---@return string
function text.unit(reward)
    return not reward and "steps" or reward:find("^%d+$") and "units of reward " .. reward or reward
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
        lines[n] = table.concat(cells, "  "):gsub(" +$", "")
    end
    return table.concat(lines, "\n")
end

--- A table with a heading, in which nil is blank and each value takes one line.
---@param columns string[]
---@param rows any[][]
---@return string
function text.table(columns, rows)
    local lines = { columns }
    for n, row in ipairs(rows) do
        lines[n + 1] = {}
        for i = 1, #columns do
            lines[n + 1][i] = math.type(row[i]) == "float" and text.number(row[i])
                or text.utf8(tostring(row[i] or "")):gsub("[\t\r\n]", " ")
        end
    end
    return text.columns(lines)
end

--- The same for rows that are keyed by their columns' names.
---@param rows table[]
---@param columns string[]
---@return string
function text.rows(rows, columns)
    local lists = {}
    for n, row in ipairs(rows) do
        lists[n] = {}
        for i, column in ipairs(columns) do
            lists[n][i] = row[column]
        end
    end
    return text.table(columns, lists)
end

--- Headings in which a repeated name becomes "name:1", "name:2", ...
---@param names string[]
---@return string[]
function text.distinct(names)
    local distinct, taken = {}, {}
    for i, name in ipairs(names) do
        local candidate, repeats = name, 0
        while taken[candidate] do
            repeats = repeats + 1
            candidate = name .. ":" .. repeats
        end
        distinct[i], taken[candidate] = candidate, true
    end
    return distinct
end

return text

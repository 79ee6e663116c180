--- Wording and layout that the reports share.
local text = {}

--- Where lines are wrapped, except within `text.with_width`.
text.DEFAULT_WIDTH = 88
local line_width = text.DEFAULT_WIDTH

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

--- Names of rewards that say what is measured, and not in which unit.
local NO_UNIT = { time = true, Time = true, t = true, duration = true, delay = true }

--- What values are counted in: "steps", the reward's name, "time units" or "units of reward 2".
---@param reward string? As a clock or a result names it.
---@return string
function text.unit(reward)
    return not reward and "steps" or reward:find("^%d+$") and "units of reward " .. reward
        or NO_UNIT[reward] and "time units" or reward:find("[*/+(]") and "units of " .. reward
        or reward
end

--- Keeps names from users' files from steering the terminal.
---@param line string
---@return string
function text.printable(line)
    return (line:gsub("[\0-\8\11-\31\127]", "?"))
end

--- Calls `action` with lines wrapped at `columns`. What is written to files must not depend on the
--- terminal, so the width is set only around the text that goes there.
---@param columns integer
---@param action function
---@return any ...
function text.with_width(columns, action, ...)
    local before = line_width
    local _ <close> = setmetatable({}, { __close = function() line_width = before end })
    line_width = columns
    return action(...)
end

--- The columns that a line may fill.
---@return integer
function text.width()
    return line_width
end

local function width(cell)
    return utf8.len(cell) or #cell
end

--- Whether a line may not end after `start`: within `a command`, 'an expression' or "a name", or
--- between a flag and its value.
local function is_unfinished(start, next_word)
    local quote, rest = start:match("^%(?([`'\"])(.*)")
    if quote then
        return not rest:find(quote, 1, true)
    end
    local value = start:match("^%(?%-%-%a[%w-]* (.*)")
    return value and is_unfinished(value, "")
        or start:find("^%(?%-%-%a[%w-]*$") and next_word:find("^[^-]") and true or false
end

--- The words of a sentence, of which those that are pasted together count as one.
---@param sentence string
---@return string[]
function text.words(sentence)
    local plain, words, first = {}, {}, 1
    for word in sentence:gmatch("[^ ]+") do
        plain[#plain + 1] = word
    end
    while plain[first] do
        local last, joined = first, plain[first]
        while plain[last + 1] and is_unfinished(joined, plain[last + 1]) do
            last, joined = last + 1, joined .. " " .. plain[last + 1]
        end
        if is_unfinished(joined, "") then -- a stray quote
            last, joined = first, plain[first]
        end
        words[#words + 1], first = joined, last + 1
    end
    return words
end

--- Joins pieces by spaces into indented lines. A piece is broken, between its words, only if no line
--- can hold it.
---@param pieces string[]
---@param indent string
---@param hanging? string The indent of the lines after the first, if it differs.
---@return string
function text.fill(pieces, indent, hanging)
    local lines = {}
    hanging = hanging or indent
    for _, piece in ipairs(pieces) do
        local fits = #(lines[1] and hanging or indent) + width(piece) <= line_width
        for _, part in ipairs(fits and { piece } or text.words(piece)) do
            if lines[1] and width(lines[#lines]) + 1 + width(part) <= line_width then
                lines[#lines] = lines[#lines] .. " " .. part
            else
                lines[#lines + 1] = (lines[1] and hanging or indent) .. part
            end
        end
    end
    return table.concat(lines, "\n")
end

--- Wraps between words, but never within quotes or backquotes, nor between a flag and its value.
---@param sentence string
---@param indent string
---@param hanging? string As for `text.fill`.
---@return string
function text.wrap(sentence, indent, hanging)
    return text.fill(text.words(sentence), indent, hanging)
end

--- Aligns rows of cells in columns.
---@param rows string[][]
---@return string
function text.columns(rows)
    local widths, lines = {}, {}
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

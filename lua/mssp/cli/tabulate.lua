--- Several answers of `solve` as a table with a row for each, aligned or as CSV.
local csv = require "mssp.csv"
local json = require "mssp.json"
local question = require "mssp.question"
local text = require "mssp.text"
local wording = require "mssp.wording"

local tabulate = {}

local LISTED_MESSAGES, LISTED_POINTS = 5, 3

local function has_deadline(answer)
    return answer.question == "deadline"
end

local function has_time(answer)
    return answer.value and not has_deadline(answer)
end

--- The fields that can be columns. One is shown if it `fits` some answer, or else if some has it.
local COLUMNS = {
    { "states" },
    { "agents_needed" },
    { "chance", fits = has_deadline },
    { "baseline_chance", fits = has_deadline },
    { "property_value" },
    { "value", fits = has_time },
    { "value_at_risk" },
    { "exact" },
    { "baseline", fits = has_time },
    { "lower_bound", fits = has_time },
    { "gap", fits = has_time },
    { "verdict" },
    { "status" },
}

local function fits(column, answer)
    if column.fits then
        return column.fits(answer)
    end
    return answer[column[1]] ~= nil
end

local function columns_for(results, with_states)
    local shown = {}
    for _, column in ipairs(COLUMNS) do
        local is_used = false
        for _, answer in ipairs(results) do
            is_used = is_used or fits(column, answer)
        end
        shown[#shown + 1] = is_used and (with_states or column[1] ~= "states") and column or nil
    end
    return shown
end

local function cell_of(column, answer)
    local name = column[1]
    if not fits(column, answer) then
        return nil
    elseif name == "exact" and has_deadline(answer) then
        -- The fraction is the chance that nobody arrives, and may be too long for Lua's integers.
        return ({ ["0"] = "1", ["1"] = "0" })[answer.exact] or "1 - " .. answer.exact
    end
    return answer[name] == json.null and "none" or answer[name]
end

local function parameter_of(answer, key)
    local value = answer.parameters[key]
    if key == "property" and answer.property then
        return answer.property.name or value
    end
    return type(value) == "boolean" and tostring(value) or value
end

--- A constant may be called like a column.
local function heading_of(key)
    for _, column in ipairs(COLUMNS) do
        if key == column[1] or key == "seconds" or key == "message" then
            return "const_" .. key
        end
    end
    return key
end

local function cells(results, keys, columns, show)
    local headings, rows = {}, {}
    for i, key in ipairs(keys) do
        headings[i] = heading_of(key)
    end
    for i, column in ipairs(columns) do
        headings[#keys + i] = column[1]
    end
    for n, answer in ipairs(results) do
        rows[n] = {}
        for i, key in ipairs(keys) do
            rows[n][i] = show(nil, parameter_of(answer, key))
        end
        for i, column in ipairs(columns) do
            rows[n][#keys + i] = show(column[1], cell_of(column, answer), answer)
        end
    end
    return headings, rows
end

--- CSV with all digits, without its last line end.
---@param results table[] Each with its `parameters`.
---@param keys string[] The parameters to show.
---@return string
function tabulate.csv(results, keys)
    local columns = columns_for(results, true)
    columns[#columns + 1], columns[#columns + 2] = { "seconds" }, { "message" }
    local headings, rows = cells(results, keys, columns, function(_, value)
        return value
    end)
    local lines = { csv.line(headings) }
    for n, row in ipairs(rows) do
        lines[n + 1] = csv.line(row, #headings)
    end
    return table.concat(lines, "\n")
end

local function readable(name, value, answer)
    if type(value) ~= "number" then
        return value
    elseif name == "value" and wording.is_value_unknown(answer)
        or name == "baseline" and wording.is_baseline_unknown(answer) then
        return "unknown"
    elseif name == "gap" then
        return answer.status == "optimal" and "0%" or value == math.huge and "unbounded"
            or text.percent(value)
    end
    local seems_certain = name and name:find("chance") and value < 1 and text.number(value) == "1"
    return (not name or seems_certain) and text.exact(value) or value
end

local function differ(results, field)
    local seen
    for _, answer in ipairs(results) do
        if seen and answer[field] and answer[field] ~= seen then
            return true
        end
        seen = seen or answer[field]
    end
    return false
end

--- What the main column means, in words that hold for every row.
local function meaning(answer, counts_arrivals)
    local unit = text.unit(answer.reward)
    if answer.agents_needed then
        return "agents_needed: the fewest agents that meet the deadline with the confidence"
    elseif has_deadline(answer) then
        return ("chance: that %s by the deadline%s"):format(
            counts_arrivals and "enough agents arrive" or "some agent arrives",
            answer.deadline < math.huge and ", in " .. unit or "")
    elseif question.is_about_chance(answer.question) then
        return ("value: the time by which %s arrived with the confidence, in %s"):format(
            counts_arrivals and "enough agents have" or "some agent has", unit)
    end
    return ("value: the expected time %s%s, in %s"):format(
        counts_arrivals and "until enough agents have arrived" or "of the first arrival",
        answer.question == "cap" and " up to the cap"
        or answer.question == "cvar" and " in the worst share cvar of the runs" or "", unit)
end

--- Adds a line to a list unless it is there.
local function add_once(lines, line)
    if not lines[line] then
        lines[#lines + 1], lines[line] = line, true
    end
end

local function feasible_legend(results, was_proving)
    local remedies, is_needed = {}, false
    for _, answer in ipairs(results) do
        is_needed = is_needed or answer.status == "feasible"
        remedies[wording.remedy(answer) or "none"] = true
    end
    return is_needed and "feasible: the optimum lies between lower_bound and value"
        .. (remedies.prove and not was_proving and "; --prove narrows that gap" or "")
        .. (remedies.resolution and "; a finer --resolution narrows what is due to rounding" or "")
        or nil
end

local function legend(results, was_proving)
    local lines, counts_arrivals = {}, false
    for _, answer in ipairs(results) do
        local property = answer.property
        counts_arrivals = counts_arrivals or (answer.arrivals or 1) > 1
        if property then
            add_once(lines, ("property %s: %s"):format(property.name or property.number,
                property.text))
        end
    end
    for _, answer in ipairs(results) do
        if answer.question then
            add_once(lines, meaning(answer, counts_arrivals))
        end
    end
    lines[#lines + 1] = lines[1] and "baseline: the same if " .. wording.BASELINE
    lines[#lines + 1] = feasible_legend(results, was_proving)
    return lines[1] and table.concat(lines, "\n")
end

local function name_point(answer, keys)
    local settings = {}
    for i, key in ipairs(keys) do
        settings[i] = ("%s=%s"):format(key, readable(nil, parameter_of(answer, key)))
    end
    return table.concat(settings, " ")
end

--- Each distinct message once, with the points that it is about.
local function failures(results, keys)
    local order, points, lines = {}, {}, {}
    for _, answer in ipairs(results) do
        if answer.status == "failed" then
            add_once(order, answer.message)
            points[answer.message] = points[answer.message] or {}
            table.insert(points[answer.message], name_point(answer, keys))
        end
    end
    for i = 1, math.min(#order, LISTED_MESSAGES) do
        local at = points[order[i]]
        lines[i] = ("Failed at %s%s:\n  %s"):format(
            table.concat(at, ", ", 1, math.min(#at, LISTED_POINTS)),
            #at > LISTED_POINTS and (" and %d more"):format(#at - LISTED_POINTS) or "", order[i])
    end
    lines[#lines + 1] = #order > LISTED_MESSAGES and "--csv and --json have all messages." or nil
    return lines[1] and table.concat(lines, "\n")
end

--- Of notes that differ only in their numbers, the first stands for all.
local function notes(results, keys)
    local groups, by_wording, lines = {}, {}, {}
    for _, answer in ipairs(results) do
        for _, note in ipairs(answer.notes or {}) do
            local words = note:gsub("%d+", "")
            local group = by_wording[words] or { note = note, at = answer, same = 0, similar = 0 }
            groups[#groups + 1], by_wording[words] = not by_wording[words] and group or nil, group
            group.same = group.same + (note == group.note and 1 or 0)
            group.similar = group.similar + 1
        end
    end
    for i, group in ipairs(groups) do
        local place = group.same == #results and "" or " at " .. name_point(group.at, keys)
            .. (group.similar > 1 and (", and likewise at %d more"):format(group.similar - 1) or "")
        lines[i] = text.wrap(("Note%s: %s"):format(place, group.note), "")
    end
    return lines[1] and table.concat(lines, "\n")
end

--- The aligned table, what its columns mean, why points failed, and the notes.
---@param results table[] Each with its `parameters`.
---@param keys string[] The parameters to show.
---@param was_proving? boolean Whether the option `prove` was given, and so is no advice.
---@return string
function tabulate.text(results, keys, was_proving)
    local columns = columns_for(results, differ(results, "states"))
    local parts = { text.table(cells(results, keys, columns, readable)),
        legend(results, was_proving) }
    parts[#parts + 1] = failures(results, keys)
    parts[#parts + 1] = notes(results, keys)
    return table.concat(parts, "\n\n")
end

return tabulate

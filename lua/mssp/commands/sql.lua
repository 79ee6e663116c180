local common = require "mssp.cli.common"
local core = require "mssp.core"
local csv = require "mssp.csv"
local flags = require "mssp.cli.flags"
local json = require "mssp.json"
local mssp = require "mssp"
local text = require "mssp.text"

---@type mssp.Command
local sql = { summary = "Query the store, and print a table, CSV or JSON." }

function sql.configure(parser)
    parser:usage("Usage: mssp sql QUERY [VALUE...] [--csv | --json] [OPTIONS]\n"
        .. "       mssp sql --file QUERIES.sql [VALUE...] [OPTIONS]")
    parser:epilog("The views are results, comparison and jobs. The functions transitions(NAME), "
        .. "rewards(NAME), labels(NAME) and valuations(NAME) unpack a stored model.")
    parser:argument("words", "The SQL, then a value for each ? in it."):args("*")
    parser:option("--file", "Take the SQL from a file, or - for standard input."):argname("FILE")
    parser:flag("--csv", "Print CSV.")
    parser:flag("--write", "Allow statements that change the store.")
    flags.add_store_file(parser)
end

--- A word such as "007" or "123e45" is more likely a name or the start of a hash than a number.
local function value_of(word)
    local is_decimal = word:find("^%-?[%d.][%d.eE+-]*$")
    local is_name = word:find("^0%d") or #word >= 6 and word:find("^%d+[eE]%d+$")
        or word:find("^%d+$") and math.type(tonumber(word)) == "float"
    return is_decimal and not is_name and tonumber(word) or word
end

local function as_json(result)
    local rows = {}
    for n, cells in ipairs(result) do
        rows[n] = json.object {}
        for i, column in ipairs(result.columns) do
            rows[n][column] = cells[i] == nil and json.null or cells[i]
        end
    end
    return { columns = result.columns, rows = rows }
end

local function answer_of(results)
    local answer = as_json(results[#results] or { columns = {} })
    if #results > 1 then
        answer.earlier = {}
        for i = 1, #results - 1 do
            answer.earlier[i] = as_json(results[i])
        end
    end
    return answer
end

local function report(results)
    local tables = {}
    for i, result in ipairs(results) do
        tables[i] = text.table(result.columns, result)
    end
    return table.concat(tables, "\n\n")
end

--- A model's transitions can be millions of rows. They wait in a file, because a slow reader such
--- as a pager would otherwise keep the store locked.
local function print_csv(run_query)
    local spool <close> = io.tmpfile()
    local width
    local sink = spool or io.stdout
    run_query(function(cells, is_heading)
        local gap = is_heading and width and "\n" or ""
        width = is_heading and #cells or width
        common.need(sink:write(gap, csv.line(is_heading and text.distinct(cells) or cells, width),
            "\n"))
    end)
    if spool then
        common.need(spool:seek("set"))
        for block in spool:lines(1 << 16) do
            io.stdout:write(block)
        end
    end
end

local function collector(results)
    return function(cells, is_heading)
        if is_heading then
            results[#results + 1] = { columns = text.distinct(cells) }
        else
            table.insert(results[#results], cells)
        end
    end
end

function sql.run(args)
    if args.csv and args.json then
        common.usage_error("--csv cannot be combined with --json")
    end
    local query = args.file and common.read_text(args.file)
        or table.remove(args.words, 1) or common.usage_error("give a query, or --file")
    local values, results = {}, {}
    for i, word in ipairs(args.words) do
        values[i] = value_of(word)
    end
    local store <close> = common.need(common.checked(mssp.open_store,
        args.store or mssp.default_store, { create = false }))
    local function run_query(visit)
        common.need(core.query(store, query, values, {}, #values, args.write, visit))
    end
    if args.csv then
        print_csv(run_query)
    else
        run_query(collector(results))
    end
    return args.json and answer_of(results) or {}, #results > 0 and function()
        return report(results)
    end or nil
end

return sql

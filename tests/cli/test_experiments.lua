local t = require "testing"

local paper = t.quote(t.root .. "/examples/paper/autonomous.lua") .. " quick"

local function shell(command)
    local pipe <close> = assert(io.popen(command))
    return pipe:read("a")
end

t.case("a second sweep comes wholly from the store", function()
    local first, second = t.json("sweep " .. paper), t.json("sweep " .. paper)
    t.equal({ first.solved, first.cached, second.solved, second.cached }, { 60, 0, 0, 60 })
    t.equal(first.summary, second.summary)
    t.contains(first.summary, "96.0%, 81.8%")
end)

t.case("four shards under GNU parallel, merged, are the whole sweep", function()
    assert(os.execute(
        ("HOME=$PWD parallel --will-cite --quote %s sweep %s --shard {}/4 ::: 1 2 3 4 >log")
        :format(t.quote(t.program), paper)))
    t.equal(t.json("store merge mssp.shard-*-of-4.db --store merged.db").results, 60)
    t.equal(t.json("store merge mssp.shard-*-of-4.db --store merged.db").results, 0)
    local everything = [[sql --csv "SELECT experiment, name, parameters, jobs.options, jobs.status,
        jobs.value, jobs.lower_bound, run, strategy FROM jobs JOIN runs ON key = run
        ORDER BY 3, 4"]]
    t.equal(t.mssp(everything .. " --store merged.db"), (t.mssp(everything)))
    t.equal(t.json("sweep " .. paper .. " --store merged.db").cached, 60)
end)

t.case("plain sqlite3 reads the views", function()
    t.equal(shell([[sqlite3 mssp.db "SELECT count(*), count(DISTINCT instance) FROM results
        JOIN comparison USING (run, instance) JOIN jobs USING (run, instance)"]]), "60|12\n")
    t.contains(shell("sqlite3 mssp.db <" .. t.quote(t.root .. "/examples/questions.sql")),
        "city-10-")
end)

t.case("a failing job gives status 1 after the others have run", function()
    t.write("mixed.lua", 'return { grid = { model = { "absent.tra", ... } } }')
    local answer, errors = t.json("sweep mixed.lua " .. t.quote(t.city), 1)
    t.equal({ answer.experiment, answer.solved, answer.failed }, { "mixed", 1, 1 })
    t.contains(answer.failures[1].message, "absent.tra: cannot open")
    t.contains(errors, "1 job failed")
    t.refused("sweep mixed.lua --shard 5/4", 2, "I/N")
end)

t.case("sql prints a table, CSV or JSON", function()
    local query = [["SELECT ? AS text, ? AS number, NULL AS none, 0.1 + 0.2 AS sum" -- =1+1 -7]]
    t.equal(t.mssp("sql " .. query), "text  number  none  sum\n=1+1  -7            0.3\n")
    t.equal(t.mssp("sql --csv " .. query), "text,number,none,sum\n'=1+1,-7,,0.30000000000000004\n")
    t.contains(t.mssp("sql --json " .. query), '[{"none": null, "number": -7, "sum": 0.3000')
    t.equal(t.json("sql 'SELECT 1 AS a; SELECT 2 AS b'").earlier[1].rows, { { a = 1 } })
    t.equal(t.mssp("sql --file " .. t.write("old.sql", "-- a comment\rSELECT 1 AS a\r")), "a\n1\n")
    t.equal(t.json("sql 'SELECT 1 AS a, 2 AS a'").rows, { { a = 1, ["a:1"] = 2 } })
    t.equal(t.json("sql 'SELECT json_array(?, ?, ?, ?, ?) AS a' 1e-3 0.50 007 123e45 0x1")
        .rows[1].a, '[0.001,0.5,"007","123e45","0x1"]')
    t.refused("sql 'DELETE FROM tags'", 1, "may only read")
    t.equal(t.mssp("sql --write 'DELETE FROM tags WHERE 0'"), "")
    t.refused("sql 'SELECT 1' --store absent.db", 1, "absent.db")
    t.equal(t.read("absent.db"), nil)
end)

t.case("CSV that nobody reads yet does not keep the store locked", function()
    local reader <close> = assert(io.popen(t.quote(t.program)
        .. " sql --csv 'SELECT * FROM results AS a, results AS b'"))
    t.contains(reader:read("l"), "name,")
    assert(os.execute("sqlite3 mssp.db 'BEGIN EXCLUSIVE; COMMIT'"))
    assert(#reader:read("a") > 1 << 20)
end)

t.case("Ctrl-C ends a sweep with its counts", function()
    t.write("halted.lua", [[
        local mssp = require "mssp"
        local parent = io.popen("echo $PPID"):read("l")
        return { grid = { length = { 2, 3 } }, instance = function(point)
            while point.length == 3 do
                os.execute("kill -INT " .. parent .. " 2>/dev/null; exec sleep 1")
            end
            return mssp.instance(mssp.generate.city(point))
        end }]])
    local answer, errors = t.json("sweep halted.lua --workers 1", 1, "env --default-signal=INT")
    t.equal({ answer.interrupted, answer.solved, answer.failed }, { true, 1, 0 })
    t.contains(errors, "resume")
end)

local function page(arguments)
    t.mssp("report --output page.html " .. arguments)
    local html = t.read("page.html")
    assert(not (html:find("<script") or html:find("src=") or html:find("nan")
        or html:find('"%-?inf')))
    return html, select(2, html:gsub('<figure class="wide"><svg ', ""))
end

t.case("reports have their pictures", function()
    local html, pictures = page(t.quote(t.city) .. " --agents 5")
    t.equal(pictures, 2)
    t.contains(html, "Agents 3-5</text>")
    t.fork("again")
    t.equal(select(2, page("again.tra --agents 2 --solver coorhit")), 2)
    t.equal(select(2, page("again.tra --from 5 --to 0")), 0)
    t.equal(select(2, page("again.tra --from 5")), 2)
    t.refused("report again.tra --map at,done", 2, "two integer variables")
    html, pictures = page("--sweep autonomous-quick")
    t.equal(pictures, select(2, html:gsub("<h3>", "")))
    t.contains(html, "<h3>Expected steps to the first arrival, by length</h3>")
    t.contains(html, "<td>autohit init=random</td><td>")
    t.contains(page("--sweep mixed"), "absent.tra")
    t.contains(page(""), "Results in mssp.db")
    t.refused("report --sweep absent", 1, "no sweep called 'absent'")
end)

t.case("names stay text in a report", function()
    local name = "<script>&'"
    t.write(name .. ".tra", (t.read(t.fork(name)):gsub("safe", "<script>")))
    t.write(name .. ".sta", "(<script>,y)\n0:(0,0)\n1:(1,0)\n2:(2,0)\n3:(3,0)\n4:(4,0)\n5:(5,1)\n")
    t.contains(page(t.quote(name .. ".tra")), "<h1>&lt;script&gt;&amp;&#39;.tra")
    t.write("odd.lua", 'return { name = "<script>", grid = { model = "<script>" } }')
    t.mssp("sweep odd.lua", 1)
    t.contains(page("--sweep '<script>'"), "&lt;script&gt;: cannot open")
end)

t.finish()

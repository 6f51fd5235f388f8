import { execTasks } from "../exec/tasks.ts";
import { ioTasks } from "../io/tasks.ts";
import { mlTasks } from "../ml/tasks.ts";
import { serveTasks } from "../runtime/serve-tasks.ts";
import { readSegmentTask, writeSegmentTask } from "../storage/segments.ts";
import { readCopyBlockTask } from "./copy/read-block.ts";

serveTasks([...execTasks, ...ioTasks, ...mlTasks, readCopyBlockTask, readSegmentTask, writeSegmentTask]);
